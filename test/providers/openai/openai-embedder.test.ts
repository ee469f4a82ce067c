import { afterEach, beforeEach, describe, expect, it } from "vitest";
import { createOpenaiEmbedder } from "../../../src/providers/openai/openai-embedder.js";
import { openaiEmbedderOptionsSchema } from "../../../src/providers/openai/options.js";
import type { Embedder } from "../../../src/spi/embedder.js";
import { estimateTokens } from "../../../src/text/token-estimate.js";
import {
  errorReply,
  inTurn,
  jsonReply,
  type OpenaiServer,
  startOpenaiServer,
  vectorsReply,
} from "../../support/openai-server.js";
import { outbound } from "../../support/outbound.js";

const { signal } = new AbortController();

let server: OpenaiServer;
beforeEach(async () => {
  server = await startOpenaiServer();
});
afterEach(() => server.close());

function createEmbedder(options: object = {}): Embedder {
  const defaults = { api_base: server.apiBase, model: "small" };
  return createOpenaiEmbedder(
    openaiEmbedderOptionsSchema.parse({ ...defaults, ...options }),
    outbound,
  );
}

function batchSizes(): number[] {
  return server.embeddingRequests.map((request) => request.body.input.length);
}

describe("the OpenAI embedder", () => {
  it("discovers its dimensions, and can be prepared again after a failure", async () => {
    server.behaviour.embeddings = inTurn(errorReply(404), server.behaviour.embeddings);
    const embedder = createEmbedder();
    await expect(embedder.prepare(signal)).rejects.toThrow("check api_base and model");
    expect(await embedder.prepare(signal)).toMatchObject({ id: "openai:small:12", dimensions: 12 });
    expect(server.embeddingRequests[1]?.body).not.toHaveProperty("dimensions");
  });

  it("asks for the configured dimensions, and refuses a model that gives others", async () => {
    await expect(createEmbedder({ dimensions: 8 }).prepare(signal)).rejects.toThrow("gives 12");
    expect(server.embeddingRequests[0]?.body.dimensions).toBe(8);
  });

  it("accepts a model that has the configured dimensions but not the parameter", async () => {
    server.behaviour.unsupported = ["dimensions"];
    expect((await createEmbedder({ dimensions: 12 }).prepare(signal)).dimensions).toBe(12);
  });

  it("asks for floats in bounded batches, and orders the vectors by index", async () => {
    server.behaviour.embeddings = vectorsReply((text) => [Number(text), 0.5]);
    const texts = ["1", "2", "3", "4", "5"];
    const vectors = await createEmbedder({ batch_size: 2 }).embed(texts, "document", signal);
    expect(vectors).toEqual(texts.map((text) => Float32Array.of(Number(text), 0.5)));
    expect(batchSizes()).toEqual([2, 2, 1]);
    expect(server.embeddingRequests[0]?.body.encoding_format).toBe("float");
  });

  it("makes smaller batches when texts may be long", async () => {
    const embedder = createEmbedder({ batch_size: 100, max_tokens: 8000 });
    await embedder.embed(Array(40).fill("kiln"), "document", signal);
    expect(batchSizes()).toEqual([31, 9]);
  });

  it("sends no text that is empty, malformed or past max_tokens", async () => {
    const texts = ["", "bolt \ud83d", "kiln ".repeat(500)];
    await createEmbedder({ max_tokens: 64 }).embed(texts, "query", signal);
    const [empty, malformed, long = ""] = server.embeddingRequests[0]?.body.input ?? [];
    expect([empty, malformed]).toEqual([" ", "bolt \ufffd"]);
    expect(estimateTokens(long)).toBeLessThanOrEqual(64);
  });

  it.each([
    ["sent 1 vectors for 2 texts", [{ index: 0, embedding: [1] }]],
    ["no vector with index 1", [0, 0].map((index) => ({ index, embedding: [1] }))],
    ["protocol", [0, 1].map((index) => ({ index, embedding: "AACAPw==" }))],
    ["protocol", [0, 1].map((index) => ({ index, embedding: [1, null] }))],
  ])("refuses a malformed reply: %s", async (message, data) => {
    server.behaviour.embeddings = jsonReply(200, { data });
    await expect(createEmbedder().embed(["a", "b"], "query", signal)).rejects.toThrow(message);
  });

  it("rejects pending and later calls once closed", async () => {
    server.behaviour.embeddings = () => {};
    const embedder = createEmbedder();
    const pending = embedder.embed(["kiln"], "query", signal);
    await embedder.close();
    await expect(pending).rejects.toThrow("closed");
    await expect(embedder.prepare(signal)).rejects.toThrow("closed");
  });
});
