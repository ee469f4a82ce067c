import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { ProviderHealth } from "../../gen/astrocyte/v1/providers_pb.js";
import { createSite } from "../admin/admin-service.js";
import { eventually } from "../support/eventually.js";
import { readJsonLines } from "./exported.js";

const GENERATED = new URL("../../dist/gen/", import.meta.url);

/** A sink as a user would write one. It notes the type of each event in a file. */
const MODULE = `
  import { appendFileSync } from "node:fs";
  import { ExportSinkService } from "${GENERATED}astrocyte/plugin/v1/export_sink_pb.js";
  import { ProviderPlugin } from "${GENERATED}astrocyte/plugin/v1/provider_plugin_pb.js";
  import { Health } from "${GENERATED}health/v1/health_pb.js";
  export default ({ file }) => ({
    routes(router) {
      const exportSink = { eventTypes: ["on_retain"] };
      router.service(ProviderPlugin, {
        describe: () => ({ protocolVersion: 1, name: "mine", version: "1", exportSink }),
      });
      router.service(Health, { check: () => ({ status: 1 }) });
      router.service(ExportSinkService, {
        emitEvents({ events }) {
          appendFileSync(file, events.map(({ type }) => type + " ").join(""));
          return {};
        },
      });
    },
  });`;

function jsonl(name: string, path: string, more = {}) {
  const config = { path, max_file_bytes: 1 };
  return { name, provider: "jsonl", config, batch_delay_seconds: 0, ...more };
}

test("each sink gets the banks and types that it names, and text only if it asks", async () => {
  const site = await createSite();
  const [all = "", some = ""] = ["all", "some"].map((name) => join(site.dataDir, name));
  const filters = { banks: ["team-*"], event_types: ["on_retain"], include_content: true };
  const memory_export_sinks = [jsonl("all", all), jsonl("some", some, filters)];
  const { client } = await site.start({}, { memory_export_sinks });
  await client.retain({ bankId: "other", content: "Bob keeps bees." });
  await client.retain({ bankId: "team-a", content: "Ada moved to Ghent." });

  await eventually(() =>
    readJsonLines(all).filter(({ type }) => type === "on_retain"),
  ).toHaveLength(2);
  await eventually(() => readJsonLines(some)).toMatchObject([
    { bank_id: "team-a", type: "on_retain", data: { content: "Ada moved to Ghent." } },
  ]);
  expect(JSON.stringify(readJsonLines(all))).not.toMatch(/Ghent|bees/);
});

test("a sink that cannot write is listed as such, delays no other, and catches up in a new place in the list", async () => {
  const site = await createSite();
  const [blocked = "", module = "", file = ""] = ["blocked", "sink.mjs", "types"].map((name) =>
    join(site.dataDir, name),
  );
  writeFileSync(blocked, "");
  writeFileSync(file, "");
  writeFileSync(module, MODULE);
  const sinks = [
    jsonl("lake", blocked),
    { name: "own", provider: module, config: { file }, batch_delay_seconds: 0 },
  ];
  const first = await site.start({}, { memory_export_sinks: sinks });
  const { memoryId } = await first.client.retain({ bankId: "bank", content: "Bob keeps bees." });
  await eventually(() => readFileSync(file, "utf8")).toBe("on_retain ");
  const { providers } = await first.admin.listProviders({});
  expect(providers.filter(({ kind }) => kind === "export_sink")).toMatchObject([
    {
      instance: "lake",
      name: "jsonl",
      health: ProviderHealth.NOT_SERVING,
      problem: expect.stringContaining("ENOTDIR"),
    },
    { instance: "own", name: "mine", address: module, health: ProviderHealth.SERVING },
  ]);
  expect(await first.check("plugin:export_sink:own")).toBeDefined();
  await first.close();

  rmSync(blocked);
  await site.start({}, { memory_export_sinks: sinks.reverse() });
  await eventually(() => readJsonLines(blocked).map(({ data }) => data.memory_id)).toContain(
    memoryId,
  );
  expect(readFileSync(file, "utf8")).toBe("on_retain ");
});

test.each([
  [[{ provider: "parqet" }], "[0].provider must be jsonl or parquet or plugin or a module"],
  [[{ provider: "parquet" }], "memory_export_sinks[0].config.path is required"],
  [[{ provider: "plugin" }], "memory_export_sinks[0].config.address is required"],
  [[{ provider: "jsonl", config: { pth: "x" } }], "Did you mean path?"],
  [[{ provider: "jsonl" }, { provider: "jsonl" }], "[1].name must differ"],
  [[jsonl("a", "x"), jsonl("b", "./x/")], "[1].config.path must differ from"],
  [[jsonl("a/b", "x")], "[0].name must be up to 64"],
  [[jsonl("a", "x", { event_types: ["retain"] })], "[0].event_types[0] is not a type of event"],
  [[jsonl("a", "x", { event_types: ["on_forget"], include_content: true })], "has no effect"],
  [[jsonl("a", "x", { banks: [] })], "[0].banks must not be empty"],
])("refuses to start with %j", async (memory_export_sinks, message) => {
  const site = await createSite();
  await expect(site.start({}, { memory_export_sinks })).rejects.toThrow(message);
});
