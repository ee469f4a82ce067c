/** The limits that docs/api.md publishes. Raising one is safe; lowering one breaks callers. */
export const LIMITS = {
  /** A whole request message, after decompression. */
  requestBytes: 10 * 1024 * 1024,
  /** About 100,000 words, which the local model embeds in well under a minute. */
  contentBytes: 512 * 1024,
  queryBytes: 16 * 1024,
  batchItems: 1000,
  /** Entries in a list of tags, fact types or categories. */
  labels: 100,
  /** A tag, type, session id, idempotency key or other short name. */
  nameBytes: 256,
  /** A source, document id or reason, which may be a URL, a path or a sentence. */
  referenceBytes: 2048,
  /** Metadata or metadata filters, as JSON. */
  metadataBytes: 16 * 1024,
  metadataKeys: 100,
  metadataDepth: 8,
  memoryIds: 10_000,
  banks: 32,
  results: 1000,
  pageSize: 1000,
  neighbours: 100,
  neighbourhoodDepth: 4,
} as const;
