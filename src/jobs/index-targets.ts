import type { Ledger } from "../ledger/ledger.js";
import { type IndexedRecord, loadIndexed } from "../ledger/read-indexed.js";
import type { IndexStore, ScanPage, SingleIndexStore } from "../spi/index-store.js";
import type { ToEntries } from "./index-entries.js";

/** An index that follows the ledger. Its name is stored in the outbox and shown in `degraded`. */
export interface IndexTarget {
  readonly name: string;
  readonly store: IndexStore;
  /** Its `scan` gives nothing, whatever it holds, so neither drift nor leftovers can be found. */
  readonly isOpaque?: boolean;
  /** False while the embedding model, which `prepare`, `scan` and `upsert` may need, cannot be had. */
  isReady(): boolean;
  /** The store's `prepare`. The identity also changes with the embedding model, where that matters. */
  prepare(signal: AbortSignal): Promise<string>;
  /** The store's `scan`. */
  scan(cursor: string | undefined, signal: AbortSignal): Promise<ScanPage>;
  /** Indexes those of the versions that exist, and returns the revision that it saw of each. */
  upsert(bankId: string, ids: readonly string[], signal: AbortSignal): Promise<Map<string, number>>;
  /** Throws a `ServiceError` if the store is known to be unable to erase. */
  requireErasure?(): void;
}

export function revisionsOf(records: readonly IndexedRecord[]): Map<string, number> {
  return new Map(records.map((record) => [record.id, record.revision]));
}

export interface TextTargetOptions<Entry> {
  readonly name: string;
  readonly ledger: Ledger;
  readonly store: SingleIndexStore & {
    upsert(bankId: string, entries: readonly Entry[], signal: AbortSignal): Promise<void>;
  };
  readonly toEntries: ToEntries<Entry>;
}

/** An index whose entries come from the text alone, with no model. */
export function createTextTarget<Entry>(options: TextTargetOptions<Entry>): IndexTarget {
  const { name, ledger, store, toEntries } = options;
  return {
    name,
    store,
    isReady: () => true,
    prepare: (signal) => store.prepare(signal),
    scan: (cursor, signal) => store.scan(cursor, signal),
    async upsert(bankId, ids, signal) {
      const records = await ledger.read((session) => loadIndexed(session, { bankId }, { ids }));
      if (records.length > 0) {
        await store.upsert(bankId, toEntries(records), signal);
      }
      return revisionsOf(records);
    },
  };
}
