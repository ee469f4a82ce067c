import { rmSync } from "node:fs";
import { join } from "node:path";
import { create } from "@bufbuild/protobuf";
import fc from "fast-check";
import { afterEach, beforeEach, describe, expect, it, onTestFinished } from "vitest";
import { RetainItemSchema } from "../../../gen/astrocyte/v1/memory_service_pb.js";
import { openBankWriter } from "../../../src/ledger/bank-writer.js";
import { insertEmbedding } from "../../../src/ledger/embeddings.js";
import { eraseMemories } from "../../../src/ledger/erase-memories.js";
import type { Ledger, Session } from "../../../src/ledger/ledger.js";
import { loadMemories, type Scope } from "../../../src/ledger/read-memories.js";
import { openSqliteLedger } from "../../../src/ledger/sqlite/open-sqlite-ledger.js";
import { addUsage } from "../../../src/ledger/usage.js";
import { checkContent } from "../../../src/memory/validation/content.js";
import { draftMemory } from "../../../src/pipeline/draft.js";
import { type BankRecords, readRecords } from "../../../src/pipeline/records/bank-records.js";
import { createResidentRecords } from "../../../src/pipeline/records/resident-records.js";
import { createLogger } from "../../../src/telemetry/logger.js";
import { eventually } from "../../support/eventually.js";
import { makeFolder } from "../../support/service.js";

const MODEL = "model";
const EMBEDDING = {
  model: MODEL,
  spans: [{ start: 0, end: 4 }],
  vectors: [Float32Array.of(0.6, 0.8)],
  signs: [Uint8Array.of(3)],
};
const logs: string[] = [];
const destination = { write: (line: string) => void logs.push(line) };
const logger = createLogger({ level: "info", format: "json", destination });
let folder: string;
let ledger: Ledger;
let tick = 0;

beforeEach(async () => {
  folder = makeFolder();
  ledger = await openSqliteLedger(join(folder, "ledger.db"), logger);
  logs.length = 0;
});
afterEach(async () => {
  await ledger.close();
  rmSync(folder, { recursive: true });
});

/** Stores turns of one conversation, or their next versions, and gives the versions' ids. */
async function store(session: Session, bankId: string, memoryIds: readonly string[]) {
  const writer = await openBankWriter(session, bankId, ++tick, { caller: {}, requestId: "" });
  for (const memoryId of memoryIds) {
    const [replaces] = await loadMemories(session, { bankId }, [memoryId]);
    const item = create(RetainItemSchema, { content: `Ada: note ${++tick}`, sessionId: "chat" });
    const draft = draftMemory(checkContent(item), tick);
    const id = replaces === undefined ? memoryId : `${memoryId}-${tick}`;
    await writer.add({ id, draft, replaces, category: undefined, embedding: undefined });
  }
  return writer.finish();
}

function setUp({ maxBytes = 2 ** 30, idleMs = 600_000 } = {}) {
  const counter = { reads: 0, isBroken: false };
  const read: Ledger["read"] = (work) => {
    counter.reads++;
    return counter.isBroken ? Promise.reject(new Error("the disk is gone")) : ledger.read(work);
  };
  const records = createResidentRecords({ ledger: { ...ledger, read }, maxBytes, idleMs, logger });
  onTestFinished(records.close);

  async function isResident(scope: Scope) {
    const opened = await records.open(scope, undefined);
    const before = counter.reads;
    const reading = opened.memories(["any"]);
    const hasRead = counter.reads > before;
    await reading;
    return !hasRead;
  }
  const load = (scope: Scope) => eventually(() => isResident(scope)).toBe(true);
  return { records, counter, isResident, load };
}

async function contentsOf(records: BankRecords, memoryIds: string[], versionIds = memoryIds) {
  const last = memoryIds.length + versionIds.length;
  const findTurn = await records.turns(() => [{ sessionId: "chat", first: 1, last }]);
  const byId = (profiles: Awaited<ReturnType<BankRecords["memories"]>>) =>
    Object.fromEntries(profiles.map(({ record }) => [record.id, record]));
  return {
    memories: byId(await records.memories(memoryIds)),
    versions: byId(await records.versions(versionIds)),
    turns: Array.from({ length: last }, (_, index) => findTurn("chat", index + 1)?.record),
  };
}

const idsUpTo = (count: number) => Array.from({ length: count }, (_, index) => `m${index}`);

describe("a bank in memory", () => {
  it("shows what the ledger holds straight after any write, and nothing that was rolled back", async () => {
    const { records, load, isResident } = setUp();
    const memoryIds = idsUpTo(4);
    const step = fc.record({
      kind: fc.constantFrom("store", "embed", "use", "erase"),
      memoryId: fc.constantFrom(...memoryIds),
      isInOtherBank: fc.boolean(),
      isRolledBack: fc.boolean(),
    });
    const scope = { bankId: "bank", model: MODEL, withSigns: true };
    const versionIds = new Set<string>();
    await load(scope);

    for (const each of fc.sample(fc.noBias(step), { seed: 5, numRuns: 500 })) {
      const { kind, memoryId, isRolledBack } = each;
      const bankId = each.isInOtherBank ? "other" : scope.bankId;
      const rollback = new Error("rolled back");
      let meanwhile: Promise<unknown> | undefined;
      const writing = ledger.write(async (session) => {
        const [current] = await loadMemories(session, { bankId, model: MODEL }, [memoryId]);
        if (kind === "store") {
          for (const id of await store(session, bankId, [memoryId])) {
            versionIds.add(id);
          }
        } else if (kind === "use") {
          await addUsage(session, bankId, [{ memoryId, recalls: 1, feedback: -1 }]);
        } else if (kind === "erase") {
          await eraseMemories(session, bankId, { memoryIds: [memoryId] });
        } else if (current !== undefined && current.embedding === undefined) {
          await insertEmbedding(session, bankId, current.id, EMBEDDING);
        }
        meanwhile = records.open(scope, undefined);
        if (isRolledBack) {
          throw rollback;
        }
      });
      await (isRolledBack ? expect(writing).rejects.toBe(rollback) : writing);

      const recent = [...versionIds].slice(-12);
      const held = await contentsOf(await records.open(scope, undefined), memoryIds, recent);
      expect(held).toEqual(
        await contentsOf(readRecords(ledger, scope, undefined), memoryIds, recent),
      );
      await meanwhile;
    }
    expect(await isResident(scope)).toBe(true);
    expect(versionIds.size).toBeGreaterThan(12);
  });

  it("is passed over for the ledger while it loads, or is far behind", async () => {
    const { records, load } = setUp();
    const scope = { bankId: "bank" };
    const memoryIds = idsUpTo(400);
    const count = async () =>
      (await (await records.open(scope, undefined)).memories(memoryIds)).length;
    await ledger.write((session) => store(session, "bank", memoryIds));
    expect(await count()).toBe(400);
    await load(scope);

    await ledger.write((session) =>
      eraseMemories(session, "bank", { memoryIds: memoryIds.slice(1) }),
    );
    expect(await count()).toBe(1);
    await load(scope);
    expect(await count()).toBe(1);
  });

  it("is not used for an earlier instant", async () => {
    const { records, load } = setUp();
    await ledger.write((session) => store(session, "bank", ["m0"]));
    const asOf = tick;
    await ledger.write((session) => store(session, "bank", ["m0"]));
    await load({ bankId: "bank" });

    const [then] = await (await records.open({ bankId: "bank" }, asOf)).memories(["m0"]);
    expect(then?.record.version).toBe(1);
  });

  it("is loaded again for another model, or for token signs", async () => {
    const { records, load } = setUp();
    await ledger.write(async (session) => {
      await store(session, "bank", ["m0"]);
      await insertEmbedding(session, "bank", "m0", EMBEDDING);
    });
    async function embeddingIn(scope: Scope) {
      await load(scope);
      return (await (await records.open(scope, undefined)).memories(["m0"]))[0]?.record.embedding;
    }

    expect(await embeddingIn({ bankId: "bank", model: "earlier" })).toBeUndefined();
    expect((await embeddingIn({ bankId: "bank", model: MODEL }))?.vectors).toEqual(
      EMBEDDING.vectors,
    );
    const withSigns = await embeddingIn({ bankId: "bank", model: MODEL, withSigns: true });
    expect([...(withSigns?.signs?.[0] ?? [])]).toEqual([3]);
  });

  it("is given up when it outgrows the budget, and leaves the others where they are", async () => {
    const { records, load, isResident } = setUp({ maxBytes: 50_000 });
    await ledger.write((session) => store(session, "small", idsUpTo(5)));
    await ledger.write((session) => store(session, "growing", idsUpTo(5)));
    await load({ bankId: "small" });
    await load({ bankId: "growing" });

    await ledger.write((session) => store(session, "growing", idsUpTo(100)));
    await eventually(() => logs.join("")).toContain("does not fit");

    expect(await isResident({ bankId: "growing" })).toBe(false);
    expect(await isResident({ bankId: "small" })).toBe(true);
    const opened = await records.open({ bankId: "growing" }, undefined);
    expect(await opened.memories(idsUpTo(100))).toHaveLength(100);
  });

  it("gives its share of the budget back once it is idle", async () => {
    // Each bank takes over half.
    const { isResident } = setUp({ maxBytes: 50_000, idleMs: 500 });
    for (const bankId of ["first", "second", "third"]) {
      await ledger.write((session) => store(session, bankId, idsUpTo(25)));
      await eventually(() => isResident({ bankId })).toBe(true);
    }
  });

  it("is given up, and not shown stale, when a change cannot be read", async () => {
    const { records, counter, load } = setUp();
    await ledger.write((session) => store(session, "bank", ["m0"]));
    await load({ bankId: "bank" });

    counter.isBroken = true;
    await ledger.write((session) => eraseMemories(session, "bank", { memoryIds: ["m0"] }));
    const opened = await records.open({ bankId: "bank" }, undefined);
    counter.isBroken = false;

    expect(await opened.memories(["m0"])).toEqual([]);
    expect(logs.join("")).toContain("the disk is gone");
  });
});
