import { randomUUID } from "node:crypto";
import { type EntryStamp, FILTER_NAMES } from "../../src/spi/index-store.js";
import type { KeywordStore } from "../../src/spi/keyword-store.js";

const PAGE_SIZE = 7;

/** A keyword store that outlives a service, and whose entries a test can reach. It finds nothing. */
export function createMapStore() {
  const entries = new Map<string, EntryStamp>();
  let identity = randomUUID();
  const store: KeywordStore = {
    capabilities: { filters: FILTER_NAMES, persistent: true },
    prepare: async () => identity,
    async scan(cursor = "") {
      const stamps = [...entries.values()]
        .filter(({ id }) => id > cursor)
        .sort((left, right) => (left.id < right.id ? -1 : 1))
        .slice(0, PAGE_SIZE);
      return { stamps, cursor: stamps[PAGE_SIZE - 1]?.id };
    },
    async upsert(bankId, given) {
      for (const { id, revision } of given) {
        entries.set(id, { bankId, id, revision });
      }
    },
    async remove(_bankId, ids) {
      for (const id of ids) {
        entries.delete(id);
      }
    },
    search: async () => [],
    close: async () => {},
  };
  return {
    store,
    entries,
    wipe() {
      entries.clear();
      identity = randomUUID();
    },
  };
}
