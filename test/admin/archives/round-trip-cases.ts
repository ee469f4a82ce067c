import { expect, it } from "vitest";
import {
  answering,
  contradictAll,
  DAY_MS,
  joinAll,
  type useDerivingService,
} from "../../derivation/deriving-service.js";
import { at, type Bank, bankOn } from "../../support/bank.js";
import { eventually } from "../../support/eventually.js";
import { bankWith } from "../../support/policy.js";
import { exportLines, exportRecords, importLines } from "./archive-calls.js";

type Scene = ReturnType<typeof useDerivingService>;

export const ROUND_TRIP_CONFIG = {
  lifecycle: { enabled: true },
  tension_threshold: 1,
};

const QUERY = "Where is the depot?";
const PLAIN = { derivation: { extract: false } };

const TABLES = [
  "memories",
  "embeddings",
  "terms",
  "memory_usage",
  "memory_links",
  "mentions",
  "lessons",
  "lesson_keys",
  "archive",
  "lineage",
  "successors",
  "derivation_jobs",
] as const;

/** A bank's rows in the ledger, less what only says where and when they were written. */
function rowsOf(scene: Scene, { bankId }: Bank) {
  const local = ["bank_id", "revision", "available_at"];
  const describeRow = (row: object) =>
    JSON.stringify(row, (key, value) => {
      if (key === "links") {
        return JSON.parse(value).sort().map(JSON.stringify);
      }
      return local.includes(key) ? undefined : value;
    });
  return scene.service.providers.ledger.read(async ({ db }) => {
    const tables: Record<string, string[]> = {};
    for (const table of TABLES) {
      const rows = await db.selectFrom(table).selectAll().where("bank_id", "=", bankId).execute();
      tables[table] = rows.map(describeRow).sort();
    }
    return tables;
  });
}

/** A bank with rows in every table. */
async function fillBank(scene: Scene) {
  const bank = bankOn(scene.service);
  const { bankId } = bank;
  const retain: Bank["retain"] = async (content, fields) => {
    const reply = await bank.retain(content, fields);
    await scene.settled(bank);
    return reply;
  };
  await retain("Oda keeps bees", { documentId: "oda" });
  scene.clock.advance(91 * DAY_MS);
  await scene.admin.runLifecycle({ bankId });
  scene.script.extract = answering(([text]) => ({
    facts: [{ text, entities: [{ name: "depot", relation: "locates" }] }],
  }));
  await retain("Lunch is at noon", { documentId: "menu", importance: 0.9 });
  await retain("Lunch is at one tomorrow", {
    documentId: "menu",
    metadata: { a: [1, { b: null }] },
  });
  scene.script.supersede = contradictAll;
  scene.script.consolidate = joinAll;
  const turn = { sessionId: "talk", timeZone: "Asia/Tokyo", tags: ["depot"], source: "chat" };
  await retain("The depot moved to Ghent", { ...turn, occurredAt: at("2024-06-10T09:00:00Z") });
  const early = await retain("The depot is in Lyon", {
    ...turn,
    occurredAt: at("2024-01-10T09:00:00Z"),
  });
  const { recallId } = await bank.recall(QUERY);
  await scene.service.client.feedback({ bankId, recallId, helpfulIds: [early.memoryId] });
  return bank;
}

/** The cases that each kind of ledger must pass. */
export function testRoundTrips(scene: Scene) {
  it("brings every row to another bank, a line at a time, and asks the LLM nothing", async () => {
    const source = await fillBank(scene);
    const before = await rowsOf(scene, source);
    expect(TABLES.filter((table) => before[table]?.length === 0)).toEqual([]);
    const [header, ...lines] = await exportLines(scene.service, source, true);
    const callCount = scene.server.chatRequests.length;
    const copy = bankOn(scene.service);
    for (const line of lines) {
      const reply = await scene.admin.importBank({ bankId: copy.bankId, header, lines: [line] });
      expect(reply).toMatchObject({ errors: [], reusedEmbeddingCount: reply.importedCount });
    }
    expect(await rowsOf(scene, copy)).toEqual(before);
    expect(await rowsOf(scene, source)).toEqual(before);
    expect(scene.server.chatRequests).toHaveLength(callCount);

    const ranking = async (bank: Bank) =>
      (await bank.recall(QUERY, { readOnly: true, explain: true })).hits.map((hit) => ({
        text: hit.text,
        arms: hit.explanation?.arms,
      }));
    expect(await ranking(copy)).toEqual(await ranking(source));
    expect((await ranking(copy)).flatMap(({ arms }) => arms)).toContain("feedback");

    const bare = bankOn(scene.service);
    await importLines(scene.service, bare, await exportLines(scene.service, source));
    expect(await rowsOf(scene, bare)).toEqual(before);
    await copy.forget({ tags: ["depot"] });
    expect((await copy.stored()).join()).not.toMatch(/Lyon|Ghent/);
  });

  it("leaves out a fact whose source is missing, and extracts what had not been", async () => {
    const source = bankOn(scene.service);
    await source.retain("The vault is in the cellar");
    await scene.settled(source);
    const [header = "", , ...rest] = await exportLines(scene.service, source);
    const reply = await importLines(scene.service, bankOn(scene.service), [header, ...rest]);
    expect(reply).toMatchObject({
      importedCount: 0,
      errors: [{ line: 2, error: { detail: { field: "rests_on" } } }],
      incomplete: "its end line counts 2 records, and it has 1",
    });

    const plain = await bankWith(scene.service, PLAIN);
    await plain.retain("The key is under the mat");
    const copy = bankOn(scene.service);
    await importLines(scene.service, copy, await exportLines(scene.service, plain));
    await eventually(copy.stored).toHaveLength(2);
  });

  it("overwrites as a new version, once, across the archived state", async () => {
    const bank = await bankWith(scene.service, PLAIN);
    const { bankId } = bank;
    const { memoryId } = await bank.retain("Oda keeps bees");
    const current = await exportLines(scene.service, bank);
    scene.clock.advance(91 * DAY_MS);
    await scene.admin.runLifecycle({ bankId });
    const archived = await exportLines(scene.service, bank);
    for (const [lines, memoryCount] of [
      [current, 1],
      [archived, 0],
    ] as const) {
      for (const overwrittenCount of [1, 0]) {
        const reply = await importLines(scene.service, bank, lines, { onConflict: "overwrite" });
        expect(reply).toMatchObject({ overwrittenCount, errors: [] });
      }
      expect(await bank.texts("Who keeps bees?", { readOnly: true })).toHaveLength(memoryCount);
      expect(Number((await scene.admin.getBank({ bankId })).bank?.memoryCount)).toBe(memoryCount);
    }
    expect((await exportRecords(scene.service, bank)).at(-2)).toMatchObject({
      id: memoryId,
      version: 3,
      archived: true,
    });
  });
}
