import { LRUCache } from "lru-cache";
import { FILTER_NAMES, type IndexCapabilities, type ScanPage } from "../../spi/index-store.js";

/** Bounds the bookkeeping when very many banks are in use within the idle time. */
const MAX_BANKS = 10_000;

export interface EntryPage<Entry> {
  readonly entries: readonly Entry[];
  readonly removedIds: readonly string[];
  /** Where to resume, once this page and those before it are applied. */
  readonly cursor: number;
}

/** Reads all that a bank holds or, given a cursor, what other processes have changed since. */
export type EntrySource<Entry> = (
  bankId: string,
  cursor: number | undefined,
) => AsyncIterable<EntryPage<Entry>>;

/** One bank's index. */
export interface BankIndex<Entry> {
  upsert(entry: Entry): void;
  remove(id: string): void;
}

/** In-memory indexes by bank, each loaded on first use and brought up to date on every use. */
export interface ResidentBanks<Entry, Index> {
  open(bankId: string, signal: AbortSignal): Promise<Index>;
  upsert(bankId: string, entries: readonly Entry[], signal: AbortSignal): Promise<void>;
  remove(bankId: string, ids: readonly string[], signal: AbortSignal): Promise<void>;
  close(): Promise<void>;
}

interface Resident<Index> {
  index: Index;
  /** Undefined until the bank has been loaded whole. */
  cursor: number | undefined;
  /** The latest read of the source. Reads take turns, so that pages are applied in order. */
  reading: Promise<unknown>;
}

/** What a store that lives in memory says of itself. It has nothing to set up, and nothing to list. */
export const IN_MEMORY = {
  capabilities: { filters: FILTER_NAMES, persistent: false } satisfies IndexCapabilities,
  async prepare(signal: AbortSignal): Promise<string> {
    signal.throwIfAborted();
    return "memory";
  },
  async scan(_cursor: string | undefined, signal: AbortSignal): Promise<ScanPage> {
    signal.throwIfAborted();
    return { stamps: [] };
  },
};

/** A bank that nobody has touched for `idleMs`, if given, leaves memory until it is needed again. */
export function createResidentBanks<Entry, Index extends BankIndex<Entry>>(
  source: EntrySource<Entry>,
  createIndex: () => Index,
  idleMs = 0,
): ResidentBanks<Entry, Index> {
  const banks = new LRUCache<string, Resident<Index>>({
    max: MAX_BANKS,
    ttl: idleMs,
    ttlAutopurge: true,
    updateAgeOnGet: true,
  });

  async function catchUp(bankId: string, resident: Resident<Index>): Promise<Index> {
    const index = resident.cursor === undefined ? createIndex() : resident.index;
    let cursor = resident.cursor ?? 0;
    for await (const page of source(bankId, resident.cursor)) {
      page.removedIds.forEach(index.remove);
      page.entries.forEach(index.upsert);
      cursor = page.cursor;
    }
    resident.index = index;
    resident.cursor = cursor;
    return index;
  }

  async function open(bankId: string, signal: AbortSignal): Promise<Index> {
    signal.throwIfAborted();
    let resident = banks.get(bankId);
    if (resident === undefined) {
      resident = { index: createIndex(), cursor: undefined, reading: Promise.resolve() };
      banks.set(bankId, resident);
    }
    const opening = resident.reading.then(catchUp.bind(undefined, bankId, resident));
    resident.reading = opening.catch(() => undefined);
    return opening;
  }

  return {
    open,
    async upsert(bankId, entries, signal) {
      entries.forEach((await open(bankId, signal)).upsert);
    },
    async remove(bankId, ids, signal) {
      signal.throwIfAborted();
      const resident = banks.peek(bankId);
      if (resident !== undefined) {
        await resident.reading;
        ids.forEach(resident.index.remove);
      }
    },
    close: async () => banks.clear(),
  };
}
