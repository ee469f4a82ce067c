import { once } from "node:events";
import { createServer } from "node:http2";
import { toBinary } from "@bufbuild/protobuf";
import { Code, ConnectError } from "@connectrpc/connect";
import { describe, expect, it, onTestFinished } from "vitest";
import { DescribeResponseSchema } from "../../../gen/astrocyte/plugin/v1/provider_plugin_pb.js";
import { Health, HealthCheckResponse_ServingStatus } from "../../../gen/health/v1/health_pb.js";
import { describeError } from "../../../src/errors/describe-error.js";
import { PluginError } from "../../../src/providers/plugin/failure.js";
import { RejectedError } from "../../../src/spi/index-store.js";
import { connectPlugin } from "../../support/connect-plugin.js";
import { answering, CALLS } from "./calls.js";
import { logger, scriptPlugin, signal } from "./scripted-plugin.js";

const never = () => new Promise<never>(() => {});

function failingWith(code: Code, message = "no") {
  return () => Promise.reject(new ConnectError(message, code));
}

/** Answers the handshake, declaring every kind, and any other call with these bytes. */
async function answerWithBytes(bytes: number[]) {
  const { plugin: model } = await scriptPlugin(() => {});
  const description = toBinary(DescribeResponseSchema, await model.describe(signal));
  const framed = Buffer.from([0, 0, 0, 0, description.length, ...description]);
  const server = createServer((request, response) => {
    request.resume();
    response.setHeader("content-type", "application/grpc");
    response.addTrailers({ "grpc-status": "0" });
    response.end(request.url.endsWith("/Describe") ? framed : Buffer.from(bytes));
  }).listen(0, "127.0.0.1");
  await once(server, "listening");
  const bound = server.address();
  const port = typeof bound === "object" ? bound?.port : 0;
  const plugin = connectPlugin({ address: `127.0.0.1:${port}` }, { logger });
  onTestFinished(() => plugin.close().then(() => void server.close()));
  return plugin;
}

describe.each(Object.entries(CALLS))("the adapter for %s", (_kind, [method, call]) => {
  it("reports a crash during a call, and that the plugin is then down", async () => {
    const scripted = await scriptPlugin(answering(method, () => scripted.crash().then(never)));
    await expect(call(scripted.plugin)).rejects.toThrow(`was lost during ${method.name}`);
    await expect(call(scripted.plugin)).rejects.toThrow(/cannot be reached: .*ECONNREFUSED/);
  });

  it("gives up on a hang", async () => {
    const { plugin } = await scriptPlugin(answering(method, never), {}, 0.2);
    await expect(call(plugin)).rejects.toThrow(/did not answer \w+ in time/);
  });

  it("takes UNAUTHENTICATED for an outage, in few and printable words", async () => {
    const answer = failingWith(Code.Unauthenticated, `bad key\n\u001b[2J${"x".repeat(2000)}`);
    const { plugin } = await scriptPlugin(answering(method, answer));
    const error = await call(plugin).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(PluginError);
    expect(describeError(error)).toMatch(/UNAUTHENTICATED: bad key\\n\\u001b\[2Jx{1,300}…$/);
  });

  it("takes INVALID_ARGUMENT for a refusal", async () => {
    const { plugin } = await scriptPlugin(answering(method, failingWith(Code.InvalidArgument)));
    await expect(call(plugin)).rejects.toThrow(RejectedError);
  });

  it.each([
    ["is not protobuf", [0, 0, 0, 0, 2, 255, 255], /failed/],
    ["is cut short", [0, 0, 0, 0, 9, 1], /protocol error/],
    ["is too large", [0, 4, 0, 0, 0, 1], /RESOURCE_EXHAUSTED/],
  ])("takes a reply that %s for an outage", async (_name, bytes, problem) => {
    const error = await call(await answerWithBytes(bytes)).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(PluginError);
    expect(error.message).toMatch(problem);
  });
});

describe("a plugin's health", () => {
  it("fails while the plugin says that it is not serving", async () => {
    const status = HealthCheckResponse_ServingStatus.NOT_SERVING;
    const { plugin } = await scriptPlugin(answering(Health.method.check, () => ({ status })));
    await expect(plugin.checkHealth(signal)).rejects.toThrow("reports that it is not serving");
  });

  it("leads to a new connection when the old one falls silent", async () => {
    const { plugin } = await scriptPlugin(answering(Health.method.check, never), {}, 1);
    const first = await plugin.describe(signal);
    await expect(plugin.checkHealth(signal)).rejects.toThrow("did not answer Check in time");
    expect(await plugin.describe(signal)).not.toBe(first);
  });
});
