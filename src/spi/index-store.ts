import type { EntryFilter } from "./index-entry.js";

/** The conditions that a store may or may not apply. All must apply `asOf`, and its absence. */
export const FILTER_NAMES = [
  "tags",
  "factTypes",
  "categories",
  "sessionId",
  "metadataTokens",
  "saidFrom",
  "saidTo",
] as const satisfies readonly (keyof EntryFilter)[];

export type FilterName = (typeof FILTER_NAMES)[number];

export interface IndexCapabilities {
  /** The conditions that it applies. It ignores the others, and recall then says `degraded`. */
  readonly filters: readonly FilterName[];
  /**
   * False for a store that loads itself from the ledger. It cannot drift and needs no filling, so
   * its `scan` gives nothing.
   */
  readonly persistent: boolean;
}

export interface EntryStamp {
  readonly bankId: string;
  readonly id: string;
  readonly revision: number;
}

export interface ScanPage {
  /** At most about a thousand. A page before the last may be empty. */
  readonly stamps: readonly EntryStamp[];
  /** Absent on the last page. */
  readonly cursor?: string | undefined;
}

/** What a store needs to know of its host. */
export interface StoreContext {
  /**
   * The ledger's id. A store sees only what was written under its own namespace, so that several
   * ledgers can share a server without one's rebuild sweeping away another's entries.
   */
  readonly namespace: string;
}

/** A provider is up and refuses this request, so a retry cannot help and no breaker should count it. */
export class RejectedError extends Error {
  override readonly name = "RejectedError";
}

/**
 * What all indexes have in common. Creating one contacts nothing. Every method is safe to repeat,
 * makes one attempt, and rejects soon after its signal aborts: the host does the timing and retrying.
 */
export interface IndexStore {
  readonly capabilities: IndexCapabilities;

  /** Erases entries with all that only they referred to. Passes over ids that the bank lacks. */
  remove(bankId: string, ids: readonly string[], signal: AbortSignal): Promise<void>;

  close(): Promise<void>;
}

/** An index that, unlike one of vectors, is the same under every embedding model. */
export interface SingleIndexStore extends IndexStore {
  /**
   * Creates whatever the store lacks, safely if replicas do so at once, and returns the identity of
   * its contents: a token that it made at first use and keeps with the entries. The host calls it at
   * start and then every few seconds, and fills the store from the ledger when the identity changes,
   * as it does when a store is new or has been wiped. Other methods may fail until it has succeeded.
   */
  prepare(signal: AbortSignal): Promise<string>;

  /**
   * Lists the entries of all banks, each once, a page at a time and in no set order. Entries that
   * are written or removed meanwhile may be left out, but no others.
   */
  scan(cursor: string | undefined, signal: AbortSignal): Promise<ScanPage>;
}

/** The conditions that `filter` sets and `store` cannot apply. */
export function findUndeclaredFilters(
  store: Pick<IndexStore, "capabilities">,
  filter: EntryFilter,
): FilterName[] {
  return FILTER_NAMES.filter((name) => {
    const condition = filter[name];
    const isSet = typeof condition === "object" ? condition.length > 0 : condition !== undefined;
    return isSet && !store.capabilities.filters.includes(name);
  });
}
