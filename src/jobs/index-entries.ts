import { setImmediate as yieldToEventLoop } from "node:timers/promises";
import { findLastChange, loadChanges } from "../ledger/changes.js";
import type { Ledger } from "../ledger/ledger.js";
import { type IndexedRecord, loadIndexed } from "../ledger/read-indexed.js";
import type { Scope } from "../ledger/read-memories.js";
import type { GraphEntry } from "../spi/graph-store.js";
import type { EntryAttributes } from "../spi/index-entry.js";
import type { KeywordEntry } from "../spi/keyword-store.js";
import type { VectorEntry } from "../spi/vector-store.js";

/** Small enough that reading one page does not hold up other calls. */
const PAGE_SIZE = 256;

export type ToEntries<Entry> = (records: readonly IndexedRecord[]) => Entry[];

interface Page<Entry> {
  readonly entries: Entry[];
  readonly removedIds: string[];
  readonly cursor: number;
}

/** A copy, so that an index that keeps it does not keep the rest too. */
export function attributesOf(record: EntryAttributes): EntryAttributes {
  const { tags, factType, category, sessionId, metadataTokens, saidAt, validFrom, validUntil } =
    record;
  return { tags, factType, category, sessionId, metadataTokens, saidAt, validFrom, validUntil };
}

export const toKeywordEntries: ToEntries<KeywordEntry> = (records) =>
  records.map((record) => {
    const { id, revision, terms } = record;
    return {
      id,
      revision,
      attributes: attributesOf(record),
      terms: terms === "" ? [] : terms.split(" "),
    };
  });

export const toGraphEntries: ToEntries<GraphEntry> = (records) =>
  records.map((record) => {
    const { id, revision, links } = record;
    return { id, revision, attributes: attributesOf(record), links };
  });

/** Leaves out the versions that have no embedding. */
export const toVectorEntries: ToEntries<VectorEntry> = (records) =>
  records.flatMap((record) => {
    const { id, revision, embedding } = record;
    return embedding
      ? { id, revision, attributes: attributesOf(record), vectors: embedding.vectors }
      : [];
  });

async function* readAll<Entry>(
  ledger: Ledger,
  scope: Scope,
  toEntries: ToEntries<Entry>,
): AsyncIterable<Page<Entry>> {
  // Read first, so that whatever changes during the load is seen by the next catch-up.
  const cursor = await ledger.read((session) => findLastChange(session, scope.bankId));
  for (let after: number | undefined = 0; after !== undefined; ) {
    const query = { after, limit: PAGE_SIZE };
    const records: IndexedRecord[] = await ledger.read((session) =>
      loadIndexed(session, scope, query),
    );
    yield { entries: toEntries(records), removedIds: [], cursor };
    after = records[PAGE_SIZE - 1]?.sequence;
    await yieldToEventLoop();
  }
}

async function* readChanged<Entry>(
  ledger: Ledger,
  scope: Scope,
  toEntries: ToEntries<Entry>,
  since: number,
): AsyncIterable<Page<Entry>> {
  let cursor = since;
  for (let isFull = true; isFull; ) {
    const changes = await ledger.read((session) =>
      loadChanges(session, scope.bankId, cursor, PAGE_SIZE),
    );
    const last = changes.at(-1);
    if (last === undefined) {
      return;
    }
    const ids = changes.map((change) => change.versionId);
    const records = await ledger.read((session) => loadIndexed(session, scope, { ids }));
    const kept = new Set(records.map((record) => record.id));
    cursor = last.id;
    isFull = changes.length === PAGE_SIZE;
    yield { entries: toEntries(records), removedIds: ids.filter((id) => !kept.has(id)), cursor };
  }
}

/** Feeds an in-memory index: a whole bank at first, and then what other replicas do to it. */
export async function* readEntries<Entry>(
  ledger: Ledger,
  scope: Scope,
  toEntries: ToEntries<Entry>,
  cursor: number | undefined,
): AsyncIterable<Page<Entry>> {
  if (cursor === undefined) {
    yield* readAll(ledger, scope, toEntries);
  } else if (ledger.isShared) {
    yield* readChanged(ledger, scope, toEntries, cursor);
  }
}
