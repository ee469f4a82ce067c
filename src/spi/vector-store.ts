import type { EmbeddingModel } from "./embedder.js";
import type { EntryFilter, IndexEntry, ScoredId } from "./index-entry.js";
import type { IndexStore, ScanPage } from "./index-store.js";

export interface VectorEntry extends IndexEntry {
  /** One unit vector for each chunk of the text. At least one. */
  readonly vectors: readonly Float32Array[];
}

export interface VectorQuery {
  readonly bankId: string;
  readonly model: EmbeddingModel;
  /** A unit vector. */
  readonly vector: Float32Array;
  readonly filter: EntryFilter;
  readonly limit: number;
}

/** Finds entries by meaning. Each model's vectors are kept apart; `remove` covers all models. */
export interface VectorStore extends IndexStore {
  /** As `SingleIndexStore.prepare`, for the place where this model's vectors are kept. */
  prepare(model: EmbeddingModel, signal: AbortSignal): Promise<string>;

  /** As `SingleIndexStore.scan`, for the entries of this model. */
  scan(model: EmbeddingModel, cursor: string | undefined, signal: AbortSignal): Promise<ScanPage>;

  /** Adds entries, replacing any with the same id. The next search sees them. */
  upsert(
    bankId: string,
    model: EmbeddingModel,
    entries: readonly VectorEntry[],
    signal: AbortSignal,
  ): Promise<void>;

  /**
   * Returns the `limit` nearest entries that pass the filter, best first, each once. The score is
   * the cosine similarity of an entry's best chunk, from -1 to 1. An unknown bank gives none.
   */
  search(query: VectorQuery, signal: AbortSignal): Promise<ScoredId[]>;
}
