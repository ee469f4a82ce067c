import { execFile } from "node:child_process";
import { mkdirSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { createClient } from "@connectrpc/connect";
import { createConnectTransport } from "@connectrpc/connect-node";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { AdminService } from "../../gen/astrocyte/v1/admin_service_pb.js";
import { ODD_TEXTS } from "../../src/conformance/provider-checks.js";
import type { Row } from "../../src/providers/files/row.js";
import { runCli } from "../cli/run-cli.js";
import { eventually } from "../support/eventually.js";
import { type OpenaiServer, startOpenaiServer } from "../support/openai-server.js";
import {
  lacksPython,
  type PythonPlugin,
  pythonEnvironment,
  spawnPythonPlugin,
} from "../support/python.js";
import { makeFolder, startTestService, type TestService } from "../support/service.js";
import { readJsonLines } from "./exported.js";

const INSTALL_LIMIT_MS = 600_000;
const READER = join(import.meta.dirname, "read-back.py");
const TEXTS = [
  ...ODD_TEXTS,
  "a line\u2028separator, \\u0041 and مرحبا",
  "🎉 many words ".repeat(900),
];

function inOrder(rows: Row[]) {
  return rows.sort((a, b) => a.bank_id.localeCompare(b.bank_id) || a.sequence - b.sequence);
}

describe.skipIf(lacksPython)("events in a warehouse", () => {
  let folder: string;
  let bin: string;
  let endpoint: OpenaiServer;
  let plugin: PythonPlugin;
  let service: TestService;

  function startPlugin(...flags: string[]) {
    return spawnPythonPlugin(join(bin, "astrocyte-iceberg-sink"), [
      ...["--property", `uri=sqlite:///${folder}/iceberg/catalog.db`],
      ...["--property", `warehouse=file://${folder}/iceberg/tables`],
      ...["--address", `unix:${folder}/sink.sock`, ...flags],
    ]);
  }

  /** Each event once, since any may be delivered again. */
  async function readBack(reader: "parquet" | "iceberg") {
    const args = [READER, reader, join(folder, reader)];
    const { stdout } = await promisify(execFile)(join(bin, "python"), args);
    const rows: Row[] = JSON.parse(stdout);
    return inOrder([...new Map(rows.map((row) => [row.event_id, row])).values()]);
  }

  const readLines = () => inOrder(readJsonLines(join(folder, "jsonl")));
  const retained = () => readLines().filter((row) => row.type === "on_retain");

  async function countUndelivered() {
    const transport = createConnectTransport({ baseUrl: service.url, httpVersion: "1.1" });
    const { jobs } = await createClient(AdminService, transport).listJobs({});
    return jobs.filter(({ name }) => name.startsWith("sink:")).map((job) => job.pendingCount);
  }

  beforeAll(async () => {
    folder = makeFolder();
    mkdirSync(join(folder, "iceberg"));
    bin = await pythonEnvironment("warehouse", {
      packages: ["duckdb==2.0.1", "pyarrow==26.0.1", "pyiceberg==0.12.0"],
      projects: ["sdk/python", "sdk/python/examples/iceberg-sink"],
    });
    endpoint = await startOpenaiServer();
    plugin = await startPlugin();
    const files = ["jsonl", "parquet"].map((provider) => ({
      provider,
      config: { path: join(folder, provider), max_file_bytes: 1 },
    }));
    const sinks = [...files, { provider: "plugin", config: { address: plugin.address } }];
    const shared = { include_content: true, batch_delay_seconds: 0 };
    service = await startTestService({
      config: {
        embedding_provider: "openai",
        embedding_provider_config: { api_base: endpoint.apiBase, model: "model" },
        memory_export_sinks: sinks.map((sink) => ({ ...sink, ...shared })),
      },
    });
  }, INSTALL_LIMIT_MS);

  afterAll(async () => {
    await service?.close();
    await plugin?.stop();
    await endpoint?.close();
    rmSync(folder, { recursive: true, force: true });
  });

  test("a sink that is dead or failing delays no other, and every reader ends with the same rows", async () => {
    const items = TEXTS.map((content) => ({ content }));
    const { results } = await service.client.batchRetain({ bankId: "odd:texts@x", items });
    await eventually(() => retained().length).toBe(TEXTS.length);
    await eventually(countUndelivered).toEqual([0, 0, 0]);

    await plugin.stop("SIGKILL");
    const late = await service.client.retain({ bankId: "plain", content: "Ada moved to Ghent." });
    await eventually(() => retained().length).toBe(TEXTS.length + 1);
    await eventually(countUndelivered).toEqual([0, 0, 2]);
    await service.client.forget({ bankId: "plain", memoryIds: [late.memoryId] });
    await eventually(() => readLines().at(-1)?.type).toBe("on_forget");

    const tables = join(folder, "iceberg", "tables", "astrocyte", "events", "data");
    renameSync(tables, `${tables}-away`);
    writeFileSync(tables, "");
    plugin = await startPlugin();
    await eventually(plugin.output).toContain("The append failed");
    rmSync(tables);
    renameSync(`${tables}-away`, tables);
    await eventually(countUndelivered).toEqual([0, 0, 0]);
    await service.close();

    expect(retained().map(({ data }) => [data.memory_id, data.content])).toEqual([
      ...results.map(({ memoryId }, index) => [memoryId, TEXTS[index]]),
      [late.memoryId, "Ada moved to Ghent."],
    ]);
    expect(await readBack("parquet")).toEqual(readLines());
    const table = await readBack("iceberg");
    // The plugin had its turn only after the memory was forgotten.
    const withoutText = ({ data: { content: _, ...data }, ...row }: Row) => ({ ...row, data });
    expect(table).toEqual(
      readLines().map((row) => (row.bank_id === "plain" ? withoutText(row) : row)),
    );
  });

  test("the Iceberg plugin passes astrocyte conformance", async () => {
    const { code, stdout, stderr } = await runCli(["conformance", plugin.address], { cwd: folder });
    expect(code, stdout + stderr).toBe(0);
    expect(stdout).toContain("takes a full batch");
  });

  test("the Iceberg plugin does not start on a catalog that it cannot use", async () => {
    await expect(startPlugin("--property", `uri=sqlite:///${folder}/none/x.db`)).rejects.toThrow(
      /error: astrocyte.events in the catalog default cannot be used: .*unable to open/,
    );
  });
});
