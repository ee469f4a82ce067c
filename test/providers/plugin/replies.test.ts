import { Code, ConnectError } from "@connectrpc/connect";
import { describe, expect, it } from "vitest";
import { DocumentStoreService } from "../../../gen/astrocyte/plugin/v1/document_store_pb.js";
import { EmbedderService } from "../../../gen/astrocyte/plugin/v1/embedder_pb.js";
import { FilterKind } from "../../../gen/astrocyte/plugin/v1/index_pb.js";
import { LlmService } from "../../../gen/astrocyte/plugin/v1/llm_pb.js";
import { createPluginDocumentStore } from "../../../src/providers/plugin/document-store.js";
import { createPluginEmbedder } from "../../../src/providers/plugin/embedder.js";
import { createPluginLlm } from "../../../src/providers/plugin/llm.js";
import { scanPage, type WirePage } from "../../../src/providers/plugin/scan.js";
import { eventually } from "../../support/eventually.js";
import { answering, CALLS, CONTEXT, MODEL, PROMPT, SEARCH } from "./calls.js";
import { scriptPlugin, signal } from "./scripted-plugin.js";

const embedding = (...values: number[]) => ({ vectors: [{ values }], modelId: MODEL.id });
const scoring = (...scores: number[]) => ({
  matches: scores.map((score, index) => ({ id: `${index}`, score })),
});
const around = (found: object) => ({ neighbourhoods: [{ entity: "dock", degree: 5, ...found }] });
const match = { id: "a", score: 1 };

describe("a reply that is nonsense", () => {
  it.each<[keyof typeof CALLS, string, object]>([
    ["embedder", "0 results for 1 texts", { modelId: MODEL.id }],
    ["embedder", "3 dimensions instead of 2", embedding(1, 2, 3)],
    ["embedder", "not finite", embedding(1, Number.NaN)],
    ["embedder", "a vector of zeros", embedding(0, 0)],
    ["embedder", 'now has the model "second"', { ...embedding(1, 0), modelId: "second" }],
    ["llm", "broke off its answer", { event: { case: "text", value: "Half" } }],
    ["llm", "negative count", { event: { case: "end", value: { usage: { inputTokens: -1 } } } }],
    ["reranker", "2 scores for 1 texts", { scores: [1, 2] }],
    ["reranker", "not finite", { scores: [Number.POSITIVE_INFINITY] }],
    ["vectors", "3 matches for a limit of 2", scoring(1, 1, 1)],
    ["vectors", "out of range", scoring(7)],
    ["vectors", "not finite", scoring(Number.NaN)],
    ["vectors", "not best first", scoring(0.1, 0.9)],
    ["documents", "out of range", scoring(0)],
    ["documents", "the same match twice", { matches: [match, match] }],
    ["documents", "malformed id", { matches: [{ ...match, id: "a\0" }] }],
    ["graph", "one not asked for", around({ entity: "other" })],
    ["graph", "2 entries for a fan-out of 1", around({ entries: [{ id: "a" }, { id: "b" }] })],
    ["graph", "degree", around({ degree: -1 })],
    ["graph", "weight", around({ entries: [{ id: "a", links: [{ weight: Number.NaN }] }] })],
  ])("from the %s is refused: %s", async (kind, problem, reply) => {
    const [method, call] = CALLS[kind];
    const { plugin } = await scriptPlugin(answering(method, () => reply));
    await expect(call(plugin)).rejects.toThrow(problem);
  });

  it("from a policy allows nothing, and its reason is made printable", async () => {
    const [method, call] = CALLS.policy;
    const { plugin } = await scriptPlugin(answering(method, () => ({ reason: "a\nb" })));
    expect(await call(plugin)).toEqual({ isAllowed: false, reason: "a\\nb" });
  });

  it.each([{ id: "" }, { id: "a\nb" }, { dimensions: 0 }, { maxTokens: 0 }])(
    "is refused as a model: %j",
    async (change) => {
      const routes = answering(EmbedderService.method.embed, () => ({}), { ...MODEL, ...change });
      const { plugin } = await scriptPlugin(routes);
      await expect(createPluginEmbedder(plugin).prepare(signal)).rejects.toThrow(
        "returned a model",
      );
    },
  );

  it("is refused as a store's identity", async () => {
    const routes = answering(DocumentStoreService.method.prepareDocuments, () => ({}));
    const store = createPluginDocumentStore((await scriptPlugin(routes)).plugin, CONTEXT);
    await expect(store.prepare(signal)).rejects.toThrow("an identity that is empty");
  });
});

describe("a scan", () => {
  const stampsOf = (id: number) => [{ bankId: "bank", id: `${id}`, revision: 1 }];

  it.each<[string, (page: number) => WirePage]>([
    ["the same page twice", () => ({ stamps: [], nextCursor: "same" })],
    ["the same page twice", (page) => ({ stamps: stampsOf(page % 7), nextCursor: `${page}` })],
    ["a scan that never ends", (page) => ({ stamps: [], nextCursor: `${page}` })],
    ["a scan that never ends", (page) => ({ stamps: stampsOf(page), nextCursor: `${page}` })],
  ])("fails when it meets %s (%#)", async (problem, pageAt) => {
    const { plugin } = await scriptPlugin(() => {});
    async function scanAll() {
      let cursor: string | undefined;
      let page = 0;
      do {
        ({ cursor } = await scanPage(plugin, cursor, async () => pageAt(page++)));
      } while (cursor !== undefined);
    }
    await expect(scanAll()).rejects.toThrow(problem);
  });
});

describe("an embedder", () => {
  const embeds = (model = MODEL) =>
    answering(EmbedderService.method.embed, () => embedding(1, 0), model);

  it("is refused while a restart has swapped its model", async () => {
    const { plugin, restart } = await scriptPlugin(embeds());
    const embedder = createPluginEmbedder(plugin);
    await embedder.prepare(signal);
    await restart(embeds({ ...MODEL, id: "second" }));
    await expect(embedder.embed(["a"], "query", signal)).rejects.toThrow('in place of "first"');
    await restart(embeds());
    expect(await embedder.embed(["a"], "query", signal)).toEqual([Float32Array.of(1, 0)]);
  });

  it("has the optional calls that its latest handshake declares", async () => {
    const tokens = [1, 3].map((first) => ({ word: "a", vector: { values: [first, first + 1] } }));
    const reply = { tokens, pooled: { values: [2, 3] }, modelId: MODEL.id };
    const { plugin } = await scriptPlugin(
      answering(EmbedderService.method.embedTokens, () => reply),
    );
    const embedder = createPluginEmbedder(plugin);
    expect(embedder.embedTokens).toBeUndefined();
    await embedder.prepare(signal);
    expect(await embedder.embedTokens?.("a a", signal)).toEqual({
      words: ["a", "a"],
      vectors: Float32Array.of(1, 2, 3, 4),
      pooled: Float32Array.of(2, 3),
    });
  });
});

describe("an LLM", () => {
  it.each(["more ", ""])("is cut off and cancelled when it sends %j for ever", async (value) => {
    let served: AbortSignal | undefined;
    const { plugin } = await scriptPlugin((router) =>
      router.rpc(LlmService.method.complete, async function* (_request, context) {
        served = context.signal;
        while (!served.aborted) {
          yield { event: { case: "text", value } };
        }
      }),
    );
    await expect(CALLS.llm[1](plugin)).rejects.toThrow("runs far past max_tokens");
    await eventually(() => served?.aborted).toBe(true);
  });

  it("says by OUT_OF_RANGE that a shorter prompt may succeed", async () => {
    const refuse = () => Promise.reject(new ConnectError("too long", Code.OutOfRange));
    const { plugin } = await scriptPlugin(answering(LlmService.method.complete, refuse));
    const answer = createPluginLlm(plugin).complete(PROMPT, signal)[Symbol.asyncIterator]();
    await expect(answer.next()).rejects.toMatchObject({ code: "context_length_exceeded" });
  });
});

describe("a filter", () => {
  it("is not dropped in silence when a restart withdraws it", async () => {
    const routes = answering(DocumentStoreService.method.searchDocuments, () => ({}));
    const declared = { documentStore: { filters: [FilterKind.TAGS] } };
    const { plugin, restart } = await scriptPlugin(routes, declared);
    const store = createPluginDocumentStore(plugin, CONTEXT);
    const search = () => store.search({ ...SEARCH, filter: { tags: ["red"] } }, signal);
    expect(store.capabilities.filters).toEqual([]);
    await search();
    expect(store.capabilities.filters).toEqual(["tags"]);
    await restart(routes);
    await expect(search()).rejects.toThrow("no longer filters by tags");
    expect(store.capabilities.filters).toEqual([]);
  });
});
