/** Judges passages against a query, as a cross-encoder does. */
export interface Reranker {
  /**
   * Returns, for each text in order, the log-odds that it is relevant. A text's score does not
   * depend on the others. Rejects soon after its signal aborts.
   */
  rerank(query: string, texts: readonly string[], signal: AbortSignal): Promise<number[]>;

  /** Starts to load its model, so that no recall waits for that. A failure is logged. */
  warmUp?(): void;

  close(): Promise<void>;
}
