import type { EntryFilter, IndexEntry, ScoredId } from "./index-entry.js";
import type { SingleIndexStore } from "./index-store.js";

/**
 * The host splits, folds and stems text itself, so that every store finds the same things. A term
 * is an opaque string with no white space, to be matched exactly and never parsed.
 */
export interface KeywordEntry extends IndexEntry {
  /** In the order of the text, with repeats. */
  readonly terms: readonly string[];
}

export interface WeightedTerm {
  readonly term: string;
  /** The term's inverse document frequency in this bank. Above 0. */
  readonly weight: number;
}

export interface KeywordQuery {
  readonly bankId: string;
  readonly terms: readonly WeightedTerm[];
  readonly filter: EntryFilter;
  readonly limit: number;
}

/** Finds entries by their words. Configuration calls it the `document_store`. */
export interface KeywordStore extends SingleIndexStore {
  /** Adds entries, replacing any with the same id. The next search sees them. */
  upsert(bankId: string, entries: readonly KeywordEntry[], signal: AbortSignal): Promise<void>;

  /**
   * Returns up to `limit` entries that hold any of the terms and pass the filter, best first, each
   * once, with scores above 0. Heavier terms count for more. An unknown bank gives none.
   */
  search(query: KeywordQuery, signal: AbortSignal): Promise<ScoredId[]>;
}
