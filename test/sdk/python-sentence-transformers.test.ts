import { execFile } from "node:child_process";
import { rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { createClient } from "@connectrpc/connect";
import { createConnectTransport, createGrpcTransport } from "@connectrpc/connect-node";
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { stringify } from "yaml";
import { EmbedderService, EmbeddingPurpose } from "../../gen/astrocyte/plugin/v1/embedder_pb.js";
import { ProviderPlugin } from "../../gen/astrocyte/plugin/v1/provider_plugin_pb.js";
import { MemoryService } from "../../gen/astrocyte/v1/memory_service_pb.js";
import { runCli } from "../cli/run-cli.js";
import { type PythonPlugin, pythonEnvironment, spawnPythonPlugin } from "../support/python.js";
import { spawnServer } from "../support/server-process.js";
import { makeFolder } from "../support/service.js";

/** For gigabytes of torch, and then the models. */
const INSTALL_LIMIT_MS = 1_800_000;

const { QUERY, DOCUMENT } = EmbeddingPurpose;

const SAVE_WITH_FIRST_TOKEN_POOLING = `
import sys
from sentence_transformers import SentenceTransformer
model = SentenceTransformer("sentence-transformers/all-MiniLM-L6-v2")
model[1].pooling_mode = "cls"
model.prompts = {"query": "ask: ", "passage": "tell: "}
model.save(sys.argv[1])
`;

function clientsOf({ address }: PythonPlugin) {
  const transport = createGrpcTransport({ baseUrl: `http://${address}` });
  const embedder = createClient(EmbedderService, transport);
  return {
    embedder,
    handshake: createClient(ProviderPlugin, transport),
    embed: async (text: string, purpose: EmbeddingPurpose) =>
      (await embedder.embed({ texts: [text], purpose })).vectors[0]?.values,
  };
}

const isWanted = process.env.ASTROCYTE_TEST_REQUIRE_TOOLS === "1";

describe.runIf(isWanted)("the sentence-transformers plugin (run by .ci/slow-tools)", () => {
  const started: PythonPlugin[] = [];
  let folder: string;
  let bin: string;
  let plugin: PythonPlugin;

  async function start(...flags: string[]): Promise<PythonPlugin> {
    const command = join(bin, "astrocyte-sentence-transformers");
    const running = await spawnPythonPlugin(command, ["--address", "127.0.0.1:0", ...flags]);
    started.push(running);
    return running;
  }

  beforeAll(async () => {
    folder = makeFolder();
    bin = await pythonEnvironment("sentence-transformers", {
      packages: ["sentence-transformers==6.3.0"],
      projects: ["sdk/python", "sdk/python/examples/sentence-transformers"],
    });
    plugin = await start();
  }, INSTALL_LIMIT_MS);

  afterAll(async () => {
    await Promise.all(started.map((each) => each.stop()));
    rmSync(folder, { recursive: true, force: true });
  });

  test("passes `astrocyte conformance` as both kinds", async () => {
    const { code, stdout } = await runCli(["conformance", plugin.address], { cwd: folder });

    expect(code, stdout).toBe(0);
    expect(stdout).toMatch(/token by token.*log-odds/s);
    expect(stdout).not.toMatch(/does not declare/);
  });

  test("embeds and reranks for the real server", async () => {
    const options = { address: plugin.address, timeout_seconds: 60 };
    const config = join(folder, "server.yaml");
    writeFileSync(
      config,
      stringify({
        embedding_provider: "plugin",
        embedding_provider_config: options,
        reranker_provider: "plugin",
        reranker_provider_config: options,
      }),
    );
    const server = await spawnServer({ args: ["--config", config] });
    onTestFinished(server.stop);
    const transport = createConnectTransport({ baseUrl: server.url, httpVersion: "1.1" });
    const memory = createClient(MemoryService, transport);
    const texts = ["Ben repairs pumps.", "The physician prescribed antibiotics.", "It is raining."];
    await memory.batchRetain({ bankId: "b", items: texts.map((content) => ({ content })) });

    // It shares no word with the memory.
    const query = "Which medicine did a doctor order?";
    const recall = await memory.recall({ bankId: "b", query, effort: "thorough", explain: true });

    expect(recall.degraded).toEqual([]);
    expect(recall.hits[0]?.text).toBe(texts[1]);
    expect(recall.hits[0]?.explanation?.arms).toContain("semantic");
    expect(recall.hits[0]?.explanation?.signals.map(({ name }) => name)).toContain("reranker");
  });

  test("answers queries while documents wait", async () => {
    const { embedder, embed } = clientsOf(plugin);
    const texts = Array.from({ length: 32 }, () => "kiln ".repeat(300));
    const abandon = new AbortController();
    let finished = 0;
    const imports = Array.from({ length: 8 }, async () => {
      await embedder.embed({ texts, purpose: DOCUMENT }, { signal: abandon.signal });
      finished += 1;
    });

    await embed("first", QUERY);
    await embed("second", QUERY);

    // Had they queued behind the documents, all of those would have finished.
    expect(finished).toBeLessThan(imports.length / 2);
    abandon.abort();
    await Promise.allSettled(imports);
  });

  test("puts prompts before texts, and leaves them out of token vectors", async () => {
    const prompts = ["--query-prompt", "ask: ", "--document-prompt", "what was said: "];
    const prompted = clientsOf(await start("--reranker", "none", ...prompts));
    const plain = clientsOf(plugin);

    expect(await prompted.embed("clay", QUERY)).toEqual(await plain.embed("ask: clay", QUERY));
    expect(await prompted.embed("clay", DOCUMENT)).toEqual(
      await plain.embed("what was said: clay", DOCUMENT),
    );
    const { tokens } = await prompted.embedder.embedTokens({ text: "red clay" });
    expect(tokens.map(({ word }) => word)).toEqual(["red", "clay"]);
    const long = await prompted.embedder.embedTokens({ text: "clay ".repeat(300) });
    const { model } = await prompted.embedder.loadModel({});
    expect([model?.maxTokens, long.tokens.length]).toEqual([250, 250]);
    expect(model?.id).not.toBe((await plain.embedder.loadModel({})).model?.id);
  });

  test("takes a model's own prompts, and offers token vectors only for mean pooling", async () => {
    const saved = join(folder, "model");
    await promisify(execFile)(join(bin, "python"), ["-c", SAVE_WITH_FIRST_TOKEN_POOLING, saved]);
    const { handshake, embedder } = clientsOf(
      await start("--reranker", "none", "--embedder", saved),
    );

    const description = await handshake.describe({ protocolVersions: [1] });
    expect(description.embedder).toMatchObject({ countTokens: true, tokenVectors: false });
    expect(description.reranker).toBeUndefined();
    // Of 256, two are special and two are the document prompt.
    expect((await embedder.loadModel({})).model?.maxTokens).toBe(252);
  });
});
