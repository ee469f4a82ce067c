import assert from "node:assert/strict";
import type { EmbeddingModel } from "../spi/embedder.js";
import type { ScoredId } from "../spi/index-entry.js";
import type { VectorEntry, VectorStore } from "../spi/vector-store.js";
import { assertMembers, assertRanked, assertSame } from "./assertions.js";
import type { ConformanceCheck } from "./check.js";
import { indexChecks } from "./index-checks.js";
import { idsOf, sample } from "./sample.js";
import { scanPages } from "./scan-checks.js";
import { defineChecks, newBankId, type StoreKind, type Trial } from "./trial.js";

const PLANE: EmbeddingModel = { id: "conformance/plane", dimensions: 2, maxTokens: 256 };

/** Has the size of `PLANE`, and an id that differs only where a name for a table might not. */
const TWIN: EmbeddingModel = { ...PLANE, id: "conformance:Plane" };

const WIDE: EmbeddingModel = { id: "conformance/wide", dimensions: 384, maxTokens: 256 };

/** Leaves room for a store that keeps one byte a dimension. */
const SCORE_TOLERANCE = 0.02;

/** The unit vector at an angle to the query, which is `[1, 0, ...]`. */
function at(degrees: number, model = PLANE): Float32Array {
  const vector = new Float32Array(model.dimensions);
  vector[0] = Math.cos((degrees * Math.PI) / 180);
  vector[model.dimensions - 1] = Math.sin((degrees * Math.PI) / 180);
  return vector;
}

const VECTORS: StoreKind<VectorStore> = {
  prepare: (store, signal) => store.prepare(PLANE, signal),
  scan: (store, cursor, signal) => store.scan(PLANE, cursor, signal),
  put(store, bankId, samples, signal) {
    const entries = samples.map(({ isWeak, ...entry }, index) => {
      const degrees = (isWeak ? 70 : 0) + (20 * index) / samples.length;
      return { ...entry, vectors: [at(degrees), at(-degrees - 10)] };
    });
    return store.upsert(bankId, PLANE, entries, signal);
  },
  async find(store, query, signal) {
    const hits = await store.search({ ...query, model: PLANE, vector: at(0) }, signal);
    assertRanked(hits);
    return idsOf(hits);
  },
};

/** Writes entries given as the angles of their chunks. */
function write(
  { store, signal, track }: Trial<VectorStore>,
  bankId: string,
  angles: Record<string, number[]>,
  model = PLANE,
): Promise<void> {
  const entries: VectorEntry[] = Object.entries(angles).map(([id, chunks]) => ({
    ...sample(id),
    vectors: chunks.map((degrees) => at(degrees, model)),
  }));
  track(bankId, entries);
  return store.upsert(bankId, model, entries, signal);
}

function search(
  { store, signal }: Trial<VectorStore>,
  bankId: string,
  model = PLANE,
  limit = 10,
): Promise<ScoredId[]> {
  return store.search({ bankId, model, vector: at(0, model), filter: {}, limit }, signal);
}

/** `expected` has the cosine of each hit, best first. */
function assertScores(hits: ScoredId[], expected: Record<string, number>, rule: string): void {
  assertSame(idsOf(hits), Object.keys(expected), rule);
  for (const { id, score } of hits) {
    const isClose = Math.abs(score - (expected[id] ?? 0)) <= SCORE_TOLERANCE;
    assert.ok(isClose, `${rule}: expected a score of ${expected[id]} for ${id}, got ${score}`);
    assert.ok(Math.abs(score) <= 1, `A score must be from -1 to 1, got ${score}`);
  }
}

/** What a `VectorStore` must do. */
export const VECTOR_CHECKS: readonly ConformanceCheck<VectorStore>[] = [
  ...indexChecks(VECTORS),
  ...defineChecks(VECTORS, {
    "scores by cosine similarity, best first": async (open) => {
      const trial = await open();
      const bank = newBankId();
      await write(trial, bank, { across: [90], same: [0], opposite: [180], near: [60] });
      const expected = { same: 1, near: 0.5, across: 0, opposite: -1 };
      assertScores(await search(trial, bank), expected, "A score is a cosine, not a distance");
      const best = await search(trial, bank, PLANE, 2);
      assertScores(best, { same: 1, near: 0.5 }, "A limit must keep the nearest");
    },

    "gives an entry once, with the score of its best chunk": async (open) => {
      const trial = await open();
      const bank = newBankId();
      await write(trial, bank, { long: [180, 0, 90], short: [60] });
      assertScores(await search(trial, bank), { long: 1, short: 0.5 }, "The best chunk counts");
    },

    "fills the limit when one entry has all the nearest chunks": async (open) => {
      const trial = await open();
      const bank = newBankId();
      const long = Array.from({ length: 200 }, (_, index) => index / 10);
      await write(trial, bank, { long, second: [60], third: [90], fourth: [120] });
      const hits = await search(trial, bank, PLANE, 3);
      assertScores(hits, { long: 1, second: 0.5, third: 0 }, "A limit counts entries, not chunks");
    },

    "drops the old chunks of a replaced entry": async (open) => {
      const trial = await open();
      const bank = newBankId();
      await write(trial, bank, { entry: [120, 60, 0] });
      await write(trial, bank, { entry: [90] });
      assertScores(await search(trial, bank), { entry: 0 }, "Only the new chunks may count");
      await write(trial, bank, { entry: [180, 60] });
      assertScores(await search(trial, bank), { entry: 0.5 }, "Every new chunk must count");
    },

    "keeps the vectors of each model apart": async (open) => {
      const trial = await open();
      const { store, signal } = trial;
      const bank = newBankId();
      await store.prepare(TWIN, signal);
      await store.prepare(WIDE, signal);
      await write(trial, bank, { both: [0], plane: [60] });
      await write(trial, bank, { both: [90], twin: [0] }, TWIN);
      await write(trial, bank, { both: [60] }, WIDE);
      const rule = "A search must see only its own model";
      assertScores(await search(trial, bank), { both: 1, plane: 0.5 }, rule);
      assertScores(await search(trial, bank, TWIN), { twin: 1, both: 0 }, rule);
      assertScores(await search(trial, bank, WIDE), { both: 0.5 }, rule);
      const scanned: string[] = [];
      for await (const page of scanPages((cursor) => store.scan(TWIN, cursor, signal), [bank])) {
        scanned.push(...idsOf(page));
      }
      const expected = store.capabilities.persistent ? ["both", "twin"] : [];
      assertMembers(scanned, expected, "scan must list only its own model");
    },

    "removes an entry under every model": async (open) => {
      const trial = await open();
      const bank = newBankId();
      const models = [PLANE, TWIN, WIDE];
      for (const model of models) {
        await trial.store.prepare(model, trial.signal);
        await write(trial, bank, { removed: [0, 30], kept: [60] }, model);
      }
      // After a change of model, the instance that removes has never heard of the old one.
      const remover = trial.store.capabilities.persistent ? await open() : trial;
      await remover.remove(bank, ["removed"]);
      for (const model of models) {
        const rule = `remove must cover every model, prepared or not (${model.id})`;
        assertMembers(idsOf(await search(trial, bank, model)), ["kept"], rule);
      }
    },
  }),
];
