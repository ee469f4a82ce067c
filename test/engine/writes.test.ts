import { describe, expect, it, onTestFinished } from "vitest";
import { eventually } from "../support/eventually.js";
import { failureOf } from "../support/failure.js";
import { startOpenaiServer } from "../support/openai-server.js";
import { startTestService } from "../support/service.js";
import { createEngineSite, startEngineTier, textsOf } from "./engine-site.js";
import { outage } from "./word-engine.js";

const bankId = "main";

describe("writes in the engine tier", () => {
  it("reach the engine only through the barriers, limits and audit log", async () => {
    const { client, admin, engine } = await startEngineTier(
      {},
      {
        barriers: { pii: { mode: "regex", action: "redact" } },
        homeostasis: { quotas: { retain_per_day: 1 } },
      },
    );
    const request = { bankId, content: "Write to ada@example.org", idempotencyKey: "once" };
    const { memoryId, degraded } = await client.retain(request);
    expect(degraded).toEqual([]);
    expect((await client.retain(request)).memoryId).toBe(memoryId);
    expect((await failureOf(client.retain({ bankId, content: "More" }))).reason).toBe(
      "QUOTA_EXCEEDED",
    );
    expect(engine.texts()).toEqual([expect.stringMatching(/^Write to [^@]+$/)]);

    const queries: string[] = [];
    engine.faults.recallMemories = ({ query }) => {
      queries.push(query);
      return {};
    };
    await client.recall({ bankId, query: "Who is ada@example.org?" });
    expect(queries).toEqual([expect.stringMatching(/^Who is [^@]+$/)]);
    const { records } = await admin.queryAudit({ bankId });
    expect(records).toContainEqual(expect.objectContaining({ memoryIds: [memoryId] }));
  });

  it("are kept while the engine is down, across a restart, and refill an engine that was wiped", async () => {
    const { engine, start } = await createEngineSite();
    const first = await start();
    await first.client.retain({ bankId, content: "Doomed", tags: ["old"] });
    engine.faults = { retainMemories: outage, forgetMemories: outage };
    expect((await first.client.retain({ bankId, content: "Kept" })).degraded).toEqual(["engine"]);
    const forgotten = await first.client.forget({ bankId, tags: ["old"] });
    expect(forgotten).toMatchObject({ deletedCount: 1, degraded: ["engine"] });
    await first.close();

    engine.faults = {};
    await start();
    await eventually(engine.texts).toEqual(["Kept"]);
    engine.wipe();
    await eventually(engine.texts).toEqual(["Kept"]);
  });

  it("are all sent again by a reindex", async () => {
    const { client, admin, engine } = await startEngineTier();
    engine.faults.retainMemories = () => ({});
    await client.retain({ bankId, content: "Dropped" });
    engine.faults = {};
    const reports = [];
    for await (const { indexes } of admin.reindex({})) {
      reports.push(indexes);
    }
    expect(reports.at(-1)).toMatchObject([{ index: "engine", total: 1, done: 1 }]);
    expect(engine.texts()).toEqual(["Dropped"]);
  });

  it("erase nothing, and say so, when the engine cannot forget", async () => {
    const { client, admin } = await startEngineTier({ forget: false });
    await client.retain({ bankId, content: "Lasting" });
    for (const call of [
      () => client.forget({ bankId, scope: "all" }),
      () => admin.deleteBank({ bankId }),
    ]) {
      expect(await failureOf(call())).toMatchObject({
        code: "failed_precondition",
        message: "The engine cannot forget, so nothing has been erased",
      });
    }
    expect((await client.listMemories({ bankId })).memories).toHaveLength(1);
    const { records } = await admin.queryAudit({ bankId });
    expect(records.map(({ eventType }) => eventType)).toEqual(["memory.created", "bank.created"]);
  });

  it("are refused one by one past the engine's size limit", async () => {
    const { client, engine } = await startEngineTier({ maxRetainBytes: 6 });
    const { results } = await client.batchRetain({
      bankId,
      items: [{ content: "éééé" }, { content: "ééé" }],
    });
    expect(results[0]?.error?.message).toBe(
      "content is longer than the 6 bytes that the engine takes",
    );
    const update = client.updateMemory({ bankId, memoryId: results[1]?.memoryId, content: "éééé" });
    expect((await failureOf(update)).reason).toBe("LIMIT_EXCEEDED");
    expect(engine.texts()).toEqual(["ééé"]);
  });
});

describe("a ledger that changes tiers", () => {
  it("carries writes and forgets in both directions", async () => {
    const { engine, dataDir, start } = await createEngineSite({ maxRetainBytes: 20 });
    const endpoint = await startOpenaiServer();
    onTestFinished(() => endpoint.close());
    async function startStorage() {
      const embedding_provider_config = { api_base: endpoint.apiBase, model: "words" };
      const config = { embedding_provider: "openai", embedding_provider_config };
      const service = await startTestService({ dataDir, config });
      onTestFinished(() => service.close());
      return service;
    }
    const item = (name: string) => ({ bankId, content: `Crate ${name}`, tags: [name] });

    const first = await startStorage();
    await first.client.retain(item("one"));
    await first.client.retain(item("two"));
    await first.close();

    const second = await start();
    await eventually(() => engine.texts().sort()).toEqual(["Crate one", "Crate two"]);
    await second.client.forget({ bankId, tags: ["one"] });
    await second.client.retain(item("three"));
    await second.close();

    const third = await startStorage();
    const recallAll = async () => {
      const { hits, degraded } = await third.client.recall({
        bankId,
        query: "crate",
        explain: true,
      });
      const embedded = hits.filter((hit) => hit.explanation?.arms.includes("semantic"));
      return [...textsOf({ hits: embedded }).sort(), ...degraded, hits.length];
    };
    await eventually(recallAll).toEqual(["Crate three", "Crate two", 2]);
    await third.client.forget({ bankId, tags: ["two"] });
    await third.client.retain({ bankId, content: "Crate four is for Zoë, in Ghent" });
    await third.close();

    const fourth = await start();
    await eventually(() => engine.texts().sort()).toEqual(["Crate four is for Zo", "Crate three"]);
    expect(fourth.logs.join()).toContain("only its start can be searched");
    const recalled = await fourth.client.recall({ bankId, query: "four" });
    expect(recalled.hits).toHaveLength(1);
  });
});
