import { join } from "node:path";
import { timestampFromMs } from "@bufbuild/protobuf/wkt";
import { describe, expect, it } from "vitest";
import { eventually } from "../support/eventually.js";
import { failureOf } from "../support/failure.js";
import { startEngineTier, textsOf } from "./engine-site.js";
import { outage } from "./word-engine.js";

const bankId = "main";
const GHENT = "Ada lives in Ghent.";

describe("recall in the engine tier", () => {
  it("gives the engine's ranking, with the ledger's fields, a context and a recall id", async () => {
    const { client, admin } = await startEngineTier();
    const { memoryId } = await client.retain({ bankId, content: GHENT, tags: ["home"] });
    await client.retain({ bankId, content: "Bo lives in Oslo." });
    const recalled = await client.recall({ bankId, query: "Ada lives", explain: true });
    expect(recalled).toMatchObject({
      hits: [
        { memoryId, score: 1, tags: ["home"], partial: false, explanation: { arms: ["engine"] } },
        { text: "Bo lives in Oslo.", score: 0.5 },
      ],
      degraded: [],
      trace: { strategiesUsed: ["engine"] },
    });
    expect(recalled.context).toContain(GHENT);
    const { recallId } = recalled;
    expect(await failureOf(client.feedback({ bankId, recallId, response: "Ghent" }))).toMatchObject(
      {
        code: "failed_precondition",
        field: "response",
      },
    );
    expect((await client.feedback({ bankId, recallId, helpfulIds: [memoryId] })).strengthened).toBe(
      1,
    );

    const { checks } = await admin.diagnose({});
    expect(checks.map(({ name }) => name)).not.toContain("embedder");
    expect(checks.find(({ name }) => name === "engine")).toMatchObject({
      ok: true,
      detail: expect.stringContaining("drift is not checked"),
    });
    const { providers } = await admin.listProviders({});
    expect(providers.map(({ kind }) => kind)).toEqual(["ledger", "engine"]);
  });

  it("shares the strategies and budgets of the storage tier", async () => {
    const { client } = await startEngineTier();
    await client.retain({ bankId: "north", content: "Ada lives in Tromsø." });
    await client.retain({ bankId: "south", content: "Ada lives in Naples." });
    const request = { banks: ["north", "south"], query: "Ada lives" };
    const weighted = await client.recall({ ...request, bankWeights: { north: 0.5 } });
    expect(weighted.hits.map((hit) => hit.bankId)).toEqual(["south", "north"]);
    const first = await client.recall({ ...request, strategy: "first_match" });
    expect(textsOf(first)).toEqual(["Ada lives in Tromsø."]);
    const short = await client.recall({ ...request, maxTokens: 35 });
    expect(short).toMatchObject({
      hits: [{ bankId: "north" }],
      truncated: true,
      totalAvailable: 2,
    });
  });

  it("drops each hit with a source that is foreign, forgotten, unknown or filtered out", async () => {
    const { client, engine } = await startEngineTier();
    const retain = async (content: string, more = {}) =>
      (await client.retain({ bankId, content, tags: ["kept"], ...more })).memoryId;
    const own = await retain("Ada moved to Ghent on 3 May 2021, and she likes figs.");
    const gone = await retain("Gone.");
    const strays = [
      gone,
      await retain("Foreign.", { bankId: "other" }),
      await retain("Untagged.", { tags: [] }),
      "unknown",
    ];
    await client.forget({ bankId, memoryIds: [gone] });
    engine.faults.recallMemories = () => ({
      hits: [
        ...strays.flatMap((id) => [
          { ids: [id], text: "leak", score: 1 },
          { ids: [own, id], text: "leak", score: 1 },
        ]),
        { ids: [own], text: "Likes figs", score: 0.8 },
        { ids: [own], text: "Lives in Ghent", score: 0.9 },
      ],
    });
    const { hits } = await client.recall({ bankId, query: "Ada", tags: ["kept"] });
    expect(hits).toMatchObject([
      { memoryId: own, text: "Lives in Ghent\nLikes figs", score: 0.9, partial: true, dates: [] },
    ]);
  });

  it("looks past what an engine with no filters proposes, and says degraded", async () => {
    const { client, engine } = await startEngineTier({ filters: [] });
    engine.faults.recallMemories = (request, context) =>
      engine.sound.recallMemories({ ...request, filter: undefined }, context);
    const items = Array.from({ length: 30 }, (_, index) => ({ content: `Red crate ${index}` }));
    await client.batchRetain({ bankId, items });
    const first = await client.retain({ bankId, content: "A crate of figs", tags: ["figs"] });
    const { retainedAt } = await client.getMemory({ bankId, memoryId: first.memoryId });
    const request = { bankId, query: "red crate", effort: "fast", tags: ["figs"] };
    expect(await client.recall(request)).toMatchObject({
      hits: [{ text: "A crate of figs" }],
      degraded: ["engine"],
    });

    await client.updateMemory({ bankId, memoryId: first.memoryId, content: "A box of figs" });
    const figs = { bankId, query: "figs" };
    expect(await client.recall(figs)).toMatchObject({
      hits: [{ text: "A box of figs" }],
      degraded: [],
    });
    expect(textsOf(await client.recall({ ...figs, asOf: retainedAt }))).toEqual([
      "A crate of figs",
    ]);
    expect(textsOf(await client.recall({ ...figs, asOf: timestampFromMs(1) }))).toEqual([]);
  });

  it("keeps to the engine's limit on hits, and says when that cost some", async () => {
    const { client } = await startEngineTier({ maxRecallResults: 2 });
    await client.batchRetain({ bankId, items: [1, 2, 3].map((n) => ({ content: `Crate ${n}` })) });
    const many = await client.recall({ bankId, query: "crate" });
    expect([many.hits.length, many.degraded]).toEqual([2, ["engine"]]);
    expect((await client.recall({ bankId, query: "crate", maxResults: 2 })).degraded).toEqual([]);
  });

  it("degrades, or fails if the bank says so, when the engine fails or talks nonsense", async () => {
    const banks = { strict: { profile: "minimal" } };
    const escalation = { max_retries: 0, circuit_breaker: { failure_threshold: 100 } };
    const { client, engine, logs } = await startEngineTier({}, { banks, escalation });
    const { memoryId } = await client.retain({ bankId, content: GHENT });
    await client.retain({ bankId: "strict", content: GHENT });
    const hit = { ids: [memoryId], score: 1 };
    const replies = [
      [{ ...hit, score: Number.NaN }],
      [{ ...hit, score: 2 }],
      [{ ...hit, ids: [] }],
      Array(999).fill(hit),
    ];
    for (const fault of [outage, ...replies.map((hits) => () => ({ hits }))]) {
      engine.faults.recallMemories = fault;
      expect(await client.recall({ bankId, query: "Ada" })).toMatchObject({
        hits: [],
        degraded: ["engine"],
      });
    }
    expect(logs.join()).toContain("a score of NaN");
    expect((await failureOf(client.recall({ bankId: "strict", query: "Ada" }))).code).toBe(
      "unavailable",
    );
    engine.faults = {};
    await eventually(async () => textsOf(await client.recall({ bankId, query: "Ada" }))).toEqual([
      GHENT,
    ]);
  });

  it("works through an engine that is a module", async () => {
    const provider = `${join(import.meta.dirname, "word-engine.ts")}:createWordEngine`;
    const { client, engine } = await startEngineTier({}, { provider, provider_config: {} });
    await client.retain({ bankId, content: GHENT });
    expect(textsOf(await client.recall({ bankId, query: "Ada" }))).toEqual([GHENT]);
    expect(engine.texts()).toEqual([]);
  });

  it("refuses a filter by category", async () => {
    const { client } = await startEngineTier();
    const request = { bankId, query: "Ada", categories: ["work"] };
    for (const call of [client.recall, client.reflect, client.listMemories]) {
      expect(await failureOf(call(request))).toMatchObject({
        reason: "NOT_CONFIGURED",
        field: "categories",
      });
    }
  });
});
