import { rmSync } from "node:fs";
import { timestampFromMs } from "@bufbuild/protobuf/wkt";
import { afterAll, beforeAll, expect, it, onTestFinished } from "vitest";
import { DAY_MS, MINUTE_MS } from "../../src/text/calendar.js";
import { deliver } from "../ingest/sources.js";
import { eventually } from "../support/eventually.js";
import { outcomeOf } from "../support/policy.js";
import { clientsWithKey } from "../support/principals.js";
import { makeFolder } from "../support/service.js";
import { askAll } from "./answers.js";
import { readSchema } from "./read-schema.js";
import { type Stage, type StageOptions, startStage } from "./stage.js";
import type { Keepsakes } from "./stored-format.js";
import { SAID } from "./story.js";

export interface StoredLedger {
  readKeepsakes(): Keepsakes;
  /** Puts a copy in the folder, or in a database whose URL it returns. */
  restore(dataDir: string): Promise<string | undefined>;
  /** The URL of an empty database, for a ledger that needs one. */
  createEmpty(): Promise<string | undefined>;
}

/** What must hold of a ledger that an earlier release wrote. The cases run in order, on one copy. */
export function testStoredLedger(stored: StoredLedger) {
  const bankId = "notes";
  let kept: Keepsakes;
  let place: StageOptions;
  let stage: Stage;

  async function findHits(query: string, inBank = bankId) {
    const reply = await stage.memory.recall({ bankId: inBank, query, explain: true });
    return reply.hits.map(({ memoryId, text, explanation }) => ({
      memoryId,
      text,
      arms: explanation?.arms,
    }));
  }

  beforeAll(async () => {
    kept = stored.readKeepsakes();
    const dataDir = makeFolder();
    place = { dataDir, databaseUrl: await stored.restore(dataDir) };
    stage = await startStage({ ...place, startsAt: kept.closedAt + MINUTE_MS });
  });
  afterAll(async () => {
    await stage.close();
    rmSync(place.dataDir, { recursive: true });
  });

  it("ends up with the schema of a new ledger, so no migration was edited", async () => {
    const dataDir = makeFolder();
    onTestFinished(() => rmSync(dataDir, { recursive: true }));
    const fresh = await startStage({ dataDir, databaseUrl: await stored.createEmpty() });
    const { lines } = await readSchema(fresh.service.providers.ledger).finally(fresh.close);
    expect((await readSchema(stage.service.providers.ledger)).lines).toEqual(lines);
  });

  it("gives the answers that it gave then", async () => {
    expect(await askAll(stage, kept.ids.menu)).toMatchObject(kept.answers);
    expect(await stage.admin.verifyAudit({})).toMatchObject({ intact: true });
    const { memories } = await stage.memory.listMemories({ bankId });
    const rest = await stage.memory.listMemories({ bankId, pageToken: kept.pageToken });
    expect(rest.memories).toMatchObject(memories.slice(2).map(({ memoryId }) => ({ memoryId })));
  });

  it("finishes the work that was left, and then has whole indexes", async () => {
    const { admin, memory, receiver } = stage;
    for (const name of ["outbox:keyword", "hook:on_retain:late", "derive:extract"]) {
      await admin.runJob({ name });
    }
    await eventually(() => receiver.taken("/late")).toMatchObject([{ bank_id: "unfinished" }]);
    const listed = async () => (await memory.listMemories({ bankId: "unfinished" })).memories;
    await eventually(listed).toHaveLength(2);
    const problems = async () => (await admin.diagnose({})).checks.filter(({ ok }) => !ok);
    await eventually(problems).toEqual([]);
    expect((await findHits("ferry", "unfinished"))[0]?.arms).toContain("keyword");
  });

  it("recalls by meaning, by keyword, by name and by what feedback taught", async () => {
    const [apiarist] = await findHits("Who makes honey?");
    expect(apiarist).toMatchObject({ text: SAID.plain.content });
    expect((await findHits("kiln"))[0]?.arms).toContain("keyword");
    expect((await findHits("What is in Ghent?")).flatMap(({ arms }) => arms)).toContain("graph");
    const taught = (await findHits(SAID.question.query)).filter(({ arms }) =>
      arms?.includes("feedback"),
    );
    expect(taught).not.toEqual([]);
    const feedback = { bankId, recallId: kept.recallId, helpfulIds: [kept.ids.keyed] };
    expect(await outcomeOf(stage.memory.feedback(feedback))).toBe("ok");
  });

  it("knows a duplicate, a replay and a document, and brings back nothing forgotten", async () => {
    const { memory, service } = stage;
    expect(await memory.retain(SAID.plain)).toMatchObject({ deduplicated: true });
    const replay = { memoryId: kept.ids.keyed, deduplicated: false };
    expect(await memory.retain(SAID.keyed)).toMatchObject(replay);
    expect(await outcomeOf(memory.retain(SAID.forgotten))).toMatch(/FORGOTTEN/);
    expect(await deliver(service.url, "form", SAID.delivery)).toMatchObject({ stored: false });
    await memory.retain({ bankId, content: "Lunch is cancelled", documentId: "menu" });
    expect(await memory.getMemory({ bankId, memoryId: kept.ids.menu })).toMatchObject({
      version: 3,
    });
  });

  it("keeps to its keys, grants, holds, quotas and pauses", async () => {
    const { memory, service } = stage;
    const readWith = (key: string) => clientsWithKey(service.url, key).memory.recall(SAID.question);
    expect(await outcomeOf(readWith(kept.apiKey))).toBe("ok");
    expect(await outcomeOf(readWith(kept.revokedApiKey))).toBe("UNAUTHENTICATED");
    expect(await outcomeOf(memory.forget({ bankId: "evidence", scope: "all" }))).toBe("LEGAL_HOLD");
    const content = "One more";
    expect(await outcomeOf(memory.retain({ bankId: "rationed", content }))).toMatch(/QUOTA/);
    expect(await outcomeOf(memory.retain({ bankId: "looping", content }))).toMatch(/PAUSED/);
  });

  it("polls on from where it was", async () => {
    stage.clock.advance(10 * MINUTE_MS);
    await eventually(() => stage.repository.requests).not.toEqual([]);
    const since = stage.repository.requests[0]?.url.searchParams.get("since");
    expect(Date.parse(since ?? "")).toBeGreaterThan(kept.closedAt - DAY_MS);
  });

  it("restores from its archive, and forgets a memory with all that rests on it", async () => {
    const { memory, admin } = stage;
    await admin.restoreMemories({ bankId: "attic", memoryIds: [kept.ids.archived] });
    expect(await findHits("skating", "attic")).toMatchObject([{ memoryId: kept.ids.archived }]);
    const saysMoved = async () =>
      (await memory.listMemories({ bankId })).memories.filter(({ text }) => /moved/.test(text));
    expect((await saysMoved()).length).toBeGreaterThan(1);
    await memory.forget({ bankId, memoryIds: [kept.ids.helpful] });
    expect(await saysMoved()).toEqual([]);
  });

  it("still recalls and knows a duplicate ten years on, with its audit log intact", async () => {
    await stage.close();
    stage = await startStage({ ...place, startsAt: kept.closedAt + 3650 * DAY_MS });
    expect((await findHits("kiln"))[0]).toMatchObject({ memoryId: kept.ids.keyed });
    const again = { ...SAID.plain, occurredAt: timestampFromMs(kept.closedAt) };
    expect(await stage.memory.retain(again)).toMatchObject({ deduplicated: true });
    expect(await stage.admin.verifyAudit({})).toMatchObject({ intact: true });
  });
}
