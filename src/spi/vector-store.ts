import type { EmbeddingModel } from "./embedder.js";
import type { EntryAttributes, EntryFilter, IndexStore, ScoredId } from "./index-entry.js";

export interface VectorEntry {
  readonly id: string;
  readonly attributes: EntryAttributes;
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
