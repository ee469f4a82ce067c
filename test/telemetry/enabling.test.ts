import { expect, test } from "vitest";
import { loadConfig } from "../../src/config/load-config.js";
import { findCollector } from "../../src/telemetry/otel/collector.js";
import { post } from "../server/scripted-server.js";
import { modelFolder } from "../support/model.js";
import { spawnServer } from "../support/server-process.js";
import { startHttpReceiver } from "./otlp-receiver.js";

const ENDPOINT = "OTEL_EXPORTER_OTLP_ENDPOINT";

/** Runs in the server's process, and says at its end whether any of OpenTelemetry was loaded. */
const REPORT_LOADING = `
  import { createRequire } from "node:module";
  const { cache } = createRequire(process.cwd() + "/");
  const isLoaded = () => Object.keys(cache).some((path) => path.includes("@opentelemetry"));
  process.on("exit", () => console.log("loaded:", isLoaded()));`;

test.each([
  ["1", true],
  ["", false],
])("with ASTROCYTE_OTEL_ENABLED=%s, loading and export are %s", async (value, isOn) => {
  const receiver = await startHttpReceiver();
  const server = await spawnServer({
    env: {
      ASTROCYTE_MODEL_DIR: await modelFolder(),
      ASTROCYTE_OTEL_ENABLED: value,
      [ENDPOINT]: receiver.url,
      NODE_OPTIONS: `--import=data:text/javascript,${encodeURIComponent(REPORT_LOADING)}`,
    },
  });
  await post(server.url, "Retain", '{"bank_id": "b", "content": "Ada moved."}').finally(
    server.stop,
  );
  expect(server.output()).toContain(`loaded: ${isOn}`);
  expect(receiver.spans().some(({ name }) => name === "embedder.embedSketched")).toBe(isOn);
});

test.each([
  ["true", true],
  ["YES", true],
  ["0", false],
])("ASTROCYTE_OTEL_ENABLED=%s means %s", (value, isOn) => {
  const { config, warnings } = loadConfig({ env: { ASTROCYTE_OTEL_ENABLED: value } });
  expect([config.observability.otel_enabled, warnings]).toEqual([isOn, []]);
});

test.each([
  [{}, "grpc"],
  [{ [ENDPOINT]: "http://collector.example:4317" }, "grpc"],
  [{ [ENDPOINT]: "collector.example:4317" }, "grpc"],
  [{ [ENDPOINT]: "http://collector.example:4318" }, "http/protobuf"],
  [{ [ENDPOINT]: "https://collector.example" }, "http/protobuf"],
  [{ [ENDPOINT]: "http://a.example:4317", OTEL_EXPORTER_OTLP_PROTOCOL: "http/json" }, "http/json"],
  [
    { [ENDPOINT]: "http://a.example:4318", OTEL_EXPORTER_OTLP_TRACES_ENDPOINT: "b.example:4317" },
    "grpc",
  ],
  [{ OTEL_SDK_DISABLED: "true" }, undefined],
  [{ OTEL_TRACES_EXPORTER: "none" }, undefined],
])("%j chooses %s", (env, protocol) => {
  expect(findCollector(env)?.protocol).toBe(protocol);
});

test.each([
  [{ [ENDPOINT]: "collector.example:4318" }, "must be an http:// or https:// URL"],
  [{ [ENDPOINT]: "http://ada:hunter2@collector.example" }, /^(?!.*hunter2).*no credentials/],
  [{ OTEL_EXPORTER_OTLP_PROTOCOL: "http" }, "must be one of grpc"],
  [{ OTEL_TRACES_EXPORTER: "zipkin" }, "must be otlp or none"],
  [{ OTEL_EXPORTER_OTLP_CERTIFICATE: "missing.pem" }, "CERTIFICATE names a file that cannot be"],
])("%j is refused", (env, message) => {
  expect(() => findCollector(env)).toThrow(message);
});
