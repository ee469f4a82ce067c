import { readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import Database from "better-sqlite3";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { createOnnxEmbedder } from "../../src/providers/onnx/onnx-embedder.js";
import { onnxOptionsSchema } from "../../src/providers/onnx/options.js";
import type { Embedder } from "../../src/spi/embedder.js";
import { runCli } from "../cli/run-cli.js";
import { type EngineService, startEngineService } from "../engine/engine-service.js";
import { recordLog, signal } from "../providers/onnx/test-embedder.js";
import { eventually } from "../support/eventually.js";
import { modelFolder } from "../support/model.js";
import { type OpenaiServer, startOpenaiServer, vectorsReply } from "../support/openai-server.js";
import {
  lacksPython,
  type PythonPlugin,
  pythonEnvironment,
  spawnPythonPlugin,
} from "../support/python.js";
import { makeFolder } from "../support/service.js";

const INSTALL_LIMIT_MS = 600_000;

describe.skipIf(lacksPython)("the Mem0 engine", () => {
  let folder: string;
  let bin: string;
  let embedder: Embedder;
  let endpoint: OpenaiServer;
  let plugin: PythonPlugin;
  let service: EngineService;

  function configFor(model: string) {
    const config = { model, api_key: "unused", openai_base_url: endpoint.apiBase };
    return { embedder: { provider: "openai", config } };
  }

  function startPlugin(config: object = configFor("minilm")) {
    const file = join(folder, "mem0.json");
    // As Notepad saves it.
    writeFileSync(file, `\uFEFF${JSON.stringify(config)}\r\n`);
    const address = `unix:${join(folder, "engine.sock")}`;
    const flags = ["--config", file, "--data-dir", join(folder, "mem0"), "--address", address];
    return spawnPythonPlugin(join(bin, "astrocyte-mem0-engine"), flags);
  }

  /** The rows of Mem0's databases, and the bytes of its other files. */
  function readMem0(): string {
    const entries = readdirSync(join(folder, "mem0"), { recursive: true, withFileTypes: true });
    const paths = entries
      .filter((each) => each.isFile())
      .map((each) => join(each.parentPath, each.name));
    const contents = paths.map((path) => {
      if (!path.endsWith("storage.sqlite")) {
        return readFileSync(path, "latin1");
      }
      const database = new Database(path, { readonly: true });
      const rows = database.prepare("select point from points").pluck().all();
      database.close();
      return rows.join();
    });
    return contents.join();
  }

  async function recallTexts(bankId: string, query: string, more = {}) {
    const { hits } = await service.client.recall({ bankId, query, maxResults: 200, ...more });
    return hits.map((hit) => hit.text);
  }

  beforeAll(async () => {
    folder = makeFolder();
    bin = await pythonEnvironment("mem0", {
      packages: ["mem0ai==2.2.1", "qdrant-client==1.20.1"],
      projects: ["sdk/python", "sdk/python/examples/mem0-engine"],
    });
    const options = onnxOptionsSchema.parse({ model_dir: await modelFolder(), workers: 1 });
    embedder = createOnnxEmbedder(options, { env: {}, fetch, logger: recordLog().logger });
    await embedder.prepare(signal);
    endpoint = await startOpenaiServer({
      async embeddings(response, request) {
        const { input } = request.body;
        const vectors = await embedder.embed(input, "query", signal);
        vectorsReply((text) => [...(vectors[input.indexOf(text)] ?? [])])(response, request);
      },
    });
    plugin = await startPlugin();
    service = await startEngineService(plugin.address, join(folder, "data"));
  }, INSTALL_LIMIT_MS);

  afterAll(async () => {
    await service?.close();
    await plugin?.stop();
    await endpoint?.close();
    await embedder?.close();
    rmSync(folder, { recursive: true, force: true });
  });

  test("answers recalls by meaning, under filters, with a long memory's best passage", async () => {
    const bankId = "facts";
    const filler = "The committee reviewed the budget for paper clips once more. ".repeat(60);
    await service.client.batchRetain({
      bankId,
      items: [
        { content: "Ada moved to Ghent in May.", tags: ["people"], metadata: { user_id: "bob" } },
        { content: "Ada's cat sleeps all day.", tags: ["pets"] },
        { content: `${filler}${"The spare key is under the geranium pot. ".repeat(20)}` },
      ],
    });
    const { hits, degraded } = await service.client.recall({
      bankId,
      query: "Where does Ada live?",
    });
    expect(degraded).toEqual([]);
    expect(hits[0]).toMatchObject({
      text: "Ada moved to Ghent in May.",
      metadata: { user_id: "bob" },
    });
    expect(await recallTexts(bankId, "Ada", { tags: ["pets"] })).toEqual([
      "Ada's cat sleeps all day.",
    ]);
    expect(await recallTexts(bankId, "Ada", { tags: ["*"] })).toEqual([]);
    const [passage] = await recallTexts(bankId, "Where is the spare key?");
    expect(passage).toContain("geranium");
    expect(passage?.length).toBeLessThanOrEqual(1000);
  });

  test("keeps nothing of a forgotten memory, in its history or elsewhere", async () => {
    const bankId = "secrets";
    const { memoryId } = await service.client.retain({ bankId, content: "The word is quillwort." });
    await service.client.updateMemory({ bankId, memoryId, content: "The word is marestail." });
    expect(readMem0()).toMatch(/quillwort/);
    expect(await recallTexts(bankId, "What is the word?")).toEqual(["The word is marestail."]);
    await service.client.forget({ bankId, memoryIds: [memoryId] });
    expect(readMem0() + plugin.output()).not.toMatch(/quillwort|marestail/);
  });

  test("loses no write and no forget when it is killed during traffic", async () => {
    const bankId = "traffic";
    const doomed = await service.client.retain({ bankId, content: "A crate holds bladderwort." });
    const written: string[] = [];
    let behind = 0;
    let next = 0;
    async function write() {
      while (behind < 12) {
        const content = `Crate ${next++} is on a shelf.`;
        const { degraded } = await service.client.retain({ bankId, content });
        written.push(content);
        behind += degraded.length;
      }
    }
    const writers = [write(), write(), write()];
    await eventually(() => written.length).toBeGreaterThan(10);
    await plugin.stop("SIGKILL");
    await Promise.all(writers);
    const forgotten = await service.client.forget({ bankId, memoryIds: [doomed.memoryId] });
    expect(forgotten.degraded).toEqual(["engine"]);

    plugin = await startPlugin();
    await eventually(async () => (await service.admin.diagnose({})).healthy).toBe(true);
    expect((await recallTexts(bankId, "Which crate is on a shelf?")).sort()).toEqual(
      written.sort(),
    );
    expect(readMem0()).not.toContain("bladderwort");
    // What it had before the crash was still there, and was not sent again.
    expect(service.logs.join()).not.toContain("rebuil");
  });

  test("refuses another embedder, and is filled again once its folder is deleted", async () => {
    await plugin.stop();
    await expect(startPlugin(configFor("other"))).rejects.toThrow(
      "filled by the embedder openai minilm",
    );
    rmSync(join(folder, "mem0"), { recursive: true });
    plugin = await startPlugin(configFor("other"));
    await eventually(() => recallTexts("facts", "Where does Ada live?")).toContain(
      "Ada moved to Ghent in May.",
    );
  });

  test("refuses a setting that it would ignore", async () => {
    const config = { ...configFor("other"), llm: { provider: "openai" } };
    await expect(startPlugin(config)).rejects.toThrow("llm would have no effect");
  });

  test("passes astrocyte conformance", async () => {
    const { code, stdout, stderr } = await runCli(["conformance", plugin.address], { cwd: folder });
    expect(code, stdout + stderr).toBe(0);
    expect(stdout).toContain("filters by metadataTokens");
    expect(endpoint.chatRequests).toEqual([]);
  });
});
