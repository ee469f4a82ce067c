import type { KeywordEntry, KeywordStore } from "../../spi/keyword-store.js";
import { createInvertedIndex, type InvertedIndex } from "./inverted-index.js";
import { createResidentBanks } from "./resident-banks.js";

/** Reads all that a bank holds, a page at a time. */
export type KeywordSource = (bankId: string) => AsyncIterable<KeywordEntry[]>;

/** BM25 search in this process's memory. Each bank is loaded from `source` on first use. */
export function createEmbeddedKeywordStore(source: KeywordSource): KeywordStore {
  const banks = createResidentBanks<InvertedIndex>();

  function open(bankId: string): Promise<InvertedIndex> {
    return banks.open(bankId, async () => {
      const index = createInvertedIndex();
      for await (const page of source(bankId)) {
        page.forEach(index.upsert);
      }
      return index;
    });
  }

  return {
    async upsert(bankId, entries) {
      const index = await open(bankId);
      entries.forEach(index.upsert);
    },
    async remove(bankId, ids) {
      const index = await banks.peek(bankId);
      for (const id of ids) {
        index?.remove(id);
      }
    },
    async search(query) {
      const index = await open(query.bankId);
      return index.search(query);
    },
    async close() {
      banks.clear();
    },
  };
}
