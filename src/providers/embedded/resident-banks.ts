import { LRUCache } from "lru-cache";

/** A bank that nobody has touched for this long leaves memory, and is loaded again when needed. */
const IDLE_MS = 15 * 60_000;

/** Bounds the bookkeeping when very many banks are in use within the idle time. */
const MAX_BANKS = 10_000;

/** In-memory indexes by bank, each loaded on first use. */
export interface ResidentBanks<Index> {
  /** The bank's index, which `load` builds if it is not in memory. Callers share one load. */
  open(bankId: string, load: () => Promise<Index>): Promise<Index>;
  /** The bank's index if it is in memory or on its way. */
  peek(bankId: string): Promise<Index> | undefined;
  clear(): void;
}

export function createResidentBanks<Index>(): ResidentBanks<Index> {
  const banks = new LRUCache<string, Promise<Index>>({
    max: MAX_BANKS,
    ttl: IDLE_MS,
    ttlAutopurge: true,
    updateAgeOnGet: true,
  });
  return {
    open(bankId, load) {
      let index = banks.get(bankId);
      if (index === undefined) {
        index = load();
        banks.set(bankId, index);
        index.catch(() => banks.delete(bankId));
      }
      return index;
    },
    peek: (bankId) => banks.peek(bankId),
    clear: () => banks.clear(),
  };
}
