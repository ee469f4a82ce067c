import type { KeywordEntry, KeywordStore } from "../../spi/keyword-store.js";
import { createInvertedIndex } from "./inverted-index.js";
import { createResidentBanks, type EntrySource, IN_MEMORY } from "./resident-banks.js";

/** BM25 search in this process's memory. */
export function createEmbeddedKeywordStore(
  source: EntrySource<KeywordEntry>,
  idleMs?: number,
): KeywordStore {
  const { open, ...writes } = createResidentBanks(source, createInvertedIndex, idleMs);
  return {
    ...IN_MEMORY,
    ...writes,
    search: async (query, signal) => (await open(query.bankId, signal)).search(query),
  };
}
