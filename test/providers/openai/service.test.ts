import { rmSync } from "node:fs";
import { afterEach, beforeEach, describe, expect, it, onTestFinished, vi } from "vitest";
import {
  type OpenaiServer,
  startOpenaiServer,
  vectorsReply,
  wordVector,
} from "../../support/openai-server.js";
import { makeFolder, startTestService, type TestService } from "../../support/service.js";

const PATIENCE = { timeout: 60_000 };
const bankId = "workshop";
const content = "The kiln fires on Mondays";

let server: OpenaiServer;
beforeEach(async () => {
  server = await startOpenaiServer();
});
afterEach(async () => {
  vi.unstubAllGlobals();
  vi.unstubAllEnvs();
  await server.close();
});

async function start(model = "first", dataDir?: string): Promise<TestService> {
  const service = await startTestService({
    dataDir,
    config: {
      derivation: { extract: false },
      llm_provider: "openai",
      llm_provider_config: { api_base: server.apiBase, api_key: "not-needed", model: "llama3.2" },
      embedding_provider: "openai",
      embedding_provider_config: { api_base: server.apiBase, model },
    },
  });
  onTestFinished(() => service.close());
  return service;
}

/** The cosine between the memory's stored vector and that of its own text: 1 if they match. */
async function storedCosine(service: TestService): Promise<number | undefined> {
  const { hits } = await service.client.recall({ bankId, query: content, explain: true });
  const explanation = hits.find((hit) => hit.explanation?.arms.includes("semantic"))?.explanation;
  return explanation?.signals.find((signal) => signal.name === "cosine")?.value;
}

/** Records the origin of every fetch, and lets none through but those to the loopback server. */
function recordOrigins(): Set<string> {
  const origins = new Set<string>();
  const realFetch = fetch;
  vi.stubGlobal("fetch", async (url: string | URL | Request, init?: RequestInit) => {
    const { origin } = new URL(url instanceof Request ? url.url : url);
    origins.add(origin);
    return origin === server.origin ? realFetch(url, init) : new Response(null, { status: 403 });
  });
  return origins;
}

describe("a service on an OpenAI-compatible endpoint", () => {
  it("addresses only what is configured, through all four verbs", async () => {
    const decoy = await startOpenaiServer();
    onTestFinished(() => decoy.close());
    vi.stubEnv("OPENAI_BASE_URL", decoy.apiBase);
    vi.stubEnv("OPENAI_API_KEY", "sk-ambient");
    const origins = recordOrigins();
    const { client } = await start();

    await client.retain({ bankId, content });
    expect((await client.recall({ bankId, query: "kiln" })).hits).toHaveLength(1);
    expect(server.chatRequests).toEqual([]);
    expect((await client.reflect({ bankId, query: "kiln" })).extractive).toBe(false);
    expect((await client.forget({ bankId, scope: "all" })).deletedCount).toBe(1);

    expect([...origins]).toEqual([server.origin]);
    expect(JSON.stringify([server.chatRequests, server.embeddingRequests])).not.toMatch("ambient");
  });

  it.each([
    ["openai", { model: "llama3.2" }],
    ["openai", { api_key: "sk-test", api_base: "" }],
    ["openai", { api_key: "sk-test", api_base: null }],
    ["litellm", { api_key: "sk-test", model: "small" }],
  ])("does not start, or pick a vendor, for %s with %j", async (provider, options) => {
    const origins = recordOrigins();
    const dataDir = makeFolder();
    onTestFinished(() => rmSync(dataDir, { recursive: true }));
    const config = { embedding_provider: provider, embedding_provider_config: options };
    await expect(startTestService({ config, dataDir })).rejects.toThrow(
      "embedding_provider_config.api_base",
    );
    expect(origins.size).toBe(0);
  });

  it("stores and recalls by the eight floats that the endpoint sends", async () => {
    server.behaviour.embeddings = vectorsReply((text) => wordVector(text, 8));
    const service = await start();
    expect((await service.client.retain({ bankId, content })).degraded).toEqual([]);
    expect(await storedCosine(service)).toBeCloseTo(1);
    expect(service.logs.join("")).toContain("openai:first:8");
    const formats = server.embeddingRequests.map((request) => request.body.encoding_format);
    expect(new Set(formats)).toEqual(new Set(["float"]));
  });

  it.each([
    ["zero", Array(12).fill(0)],
    ["not a number", Array(12).fill(Number.NaN)],
    ["too large for a float", Array(12).fill(1e300)],
    ["of the wrong length", [1, 2, 3]],
  ])("refuses a vector that is %s, says so, and heals", async (_, vector) => {
    const service = await start();
    const healthy = server.behaviour.embeddings;
    server.behaviour.embeddings = vectorsReply(() => vector);
    expect(await service.client.retain({ bankId, content })).toMatchObject({
      stored: true,
      degraded: ["semantic"],
    });
    expect(await service.client.recall({ bankId, query: "kiln" })).toMatchObject({
      hits: [{ text: content }],
      degraded: ["semantic"],
    });

    server.behaviour.embeddings = healthy;
    await expect.poll(() => storedCosine(service), PATIENCE).toBeCloseTo(1);
  });

  it("embeds again, with no chat call, for another model of the same size", async () => {
    const dataDir = makeFolder();
    onTestFinished(() => rmSync(dataDir, { recursive: true }));
    const first = await start("first", dataDir);
    await first.client.retain({ bankId, content });
    expect(await storedCosine(first)).toBeCloseTo(1);
    await first.close();

    const second = await start("second", dataDir);
    expect(second.logs.find((line) => /mismatch/i.test(line))).toMatch(
      /^(?=.*openai:first:12)(?=.*openai:second:12)/,
    );
    await expect.poll(() => storedCosine(second), PATIENCE).toBeCloseTo(1);
    expect(server.chatRequests).toEqual([]);
  });
});
