import type { Schemas } from "@qdrant/js-client-rest";
import type { VectorEntry } from "../../spi/vector-store.js";
import { applyOperations, type Collection } from "./collection.js";
import { type Bank, type IndexedCondition, inBank, toPoints } from "./layout.js";

type Operation = Schemas["UpdateOperation"];

/** Far below Qdrant's 32 MB, and within the 1 MiB that nginx allows by default. */
const MAX_REQUEST_BYTES = 1_000_000;

function countBytes(value: unknown): number {
  return Buffer.byteLength(JSON.stringify(value));
}

/** Splits items, in order, into groups that each fit a request. */
function* inBatches<Item>(items: Iterable<Item>, maxCount: number): Generator<Item[]> {
  let batch: Item[] = [];
  let batchBytes = 0;
  for (const item of items) {
    const bytes = countBytes(item);
    const isFull = batch.length >= maxCount || batchBytes + bytes > MAX_REQUEST_BYTES;
    if (isFull && batch.length > 0) {
      yield batch;
      batch = [];
      batchBytes = 0;
    }
    batch.push(item);
    batchBytes += bytes;
  }
  if (batch.length > 0) {
    yield batch;
  }
}

function* planDeletion(
  collection: Collection,
  ids: readonly string[],
  scope: readonly IndexedCondition[],
): Generator<Operation> {
  for (const batch of inBatches(ids, collection.limits.conditionSize)) {
    const named: IndexedCondition = { key: "entry", match: { any: batch } };
    yield { delete: { filter: { must: [...scope, named] } } };
  }
}

/** First chunks go last: `scan` reads only those, so it never reports a half-written revision. */
function* planUpsert(
  collection: Collection,
  bank: Bank,
  entries: readonly VectorEntry[],
): Generator<Operation> {
  for (const count of new Set(entries.map((entry) => entry.vectors.length))) {
    const ids = entries.filter((entry) => entry.vectors.length === count).map((entry) => entry.id);
    yield* planDeletion(collection, ids, [inBank(bank), { key: "chunk", range: { gte: count } }]);
  }
  const chunks = entries.map((entry) => toPoints(bank, entry));
  const laterChunks = chunks.flatMap((points) => points.slice(1));
  const firstChunks = chunks.flatMap((points) => points.slice(0, 1));
  for (const stage of [laterChunks, firstChunks]) {
    for (const points of inBatches(stage, collection.limits.batchSize)) {
      yield { upsert: { points } };
    }
  }
}

async function applyPlan(
  collection: Collection,
  plan: Iterable<Operation>,
  signal: AbortSignal,
): Promise<void> {
  for (const operations of inBatches(plan, collection.limits.batchSize)) {
    await applyOperations(collection, operations, signal);
  }
}

/** Writes entries, and deletes the chunks that a longer earlier form of each had. */
export function upsertEntries(
  collection: Collection,
  bank: Bank,
  entries: readonly VectorEntry[],
  signal: AbortSignal,
): Promise<void> {
  const lastOfEach = new Map(entries.map((entry) => [entry.id, entry]));
  return applyPlan(collection, planUpsert(collection, bank, [...lastOfEach.values()]), signal);
}

/** Deletes every chunk of these entries. */
export function removeEntries(
  collection: Collection,
  bank: Bank,
  ids: readonly string[],
  signal: AbortSignal,
): Promise<void> {
  return applyPlan(collection, planDeletion(collection, ids, [inBank(bank)]), signal);
}
