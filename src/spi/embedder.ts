/** What an embedder produces. Vectors can be compared only when their model's `id` is the same. */
export interface EmbeddingModel {
  /** Changes whenever the same text would get a different vector. Stored beside each vector. */
  readonly id: string;
  readonly dimensions: number;
  /** The most tokens of one text that the model reads, not counting its own special tokens. */
  readonly maxTokens: number;
}

/** One vector for each token of a text, special tokens left out. */
export interface TokenVectors {
  /** For each token, the whole word that it is a piece of. Case and accents may be folded. */
  readonly words: readonly string[];
  /** `words.length` rows of the model's `dimensions`, not normalised. */
  readonly vectors: Float32Array;
  /** The text's ordinary embedding, as `embed` would give it. */
  readonly pooled: Float32Array;
}

/** A text's embedding, with one bit for each number of each token's vector. */
export interface SketchedText {
  /** As `embed` would give it. */
  readonly vector: Float32Array;
  /** As in `TokenVectors`. */
  readonly words: readonly string[];
  /** A row of whole bytes for each token. A set bit, lowest first, is a number above 0. */
  readonly signs: Uint8Array;
}

/** Someone is waiting on a `query`, so it must not queue behind `document` work. */
export type EmbeddingPurpose = "query" | "document";

/**
 * Turns text into vectors. Every method rejects soon after its signal aborts. The host calls
 * `prepare` first, and checks each reply's counts, lengths and numbers.
 */
export interface Embedder {
  /**
   * Loads or contacts the model. Rejects with a message that tells an operator why it cannot, and
   * may then be called again.
   */
  prepare(signal: AbortSignal): Promise<EmbeddingModel>;

  /**
   * Returns one vector for each text, in order, of any non-zero length. There is no limit on the
   * number of texts: the embedder makes its own batches. Tokens past `maxTokens` are not read.
   */
  embed(
    texts: readonly string[],
    purpose: EmbeddingPurpose,
    signal: AbortSignal,
  ): Promise<Float32Array[]>;

  /** Counts each text's tokens, without special ones. Where it is absent, the host estimates. */
  countTokens?(texts: readonly string[], signal: AbortSignal): Promise<number[]>;

  /** Embeds a query token by token, so that the host can give rare words more weight. */
  embedTokens?(query: string, signal: AbortSignal): Promise<TokenVectors>;

  /** Embeds documents in place of `embed`, keeping enough of their tokens for late interaction. */
  embedSketched?(texts: readonly string[], signal: AbortSignal): Promise<SketchedText[]>;

  /** Releases the model. Pending calls reject. */
  close(): Promise<void>;
}
