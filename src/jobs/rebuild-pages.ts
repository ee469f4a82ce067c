import { setImmediate as yieldToEventLoop } from "node:timers/promises";
import { findNextBank, loadStamps, type VersionStamp } from "../ledger/index-audit.js";
import type { Ledger } from "../ledger/ledger.js";
import type { EntryStamp } from "../spi/index-store.js";
import type { IndexTarget } from "./index-targets.js";

/** Small enough that reading or queueing one page does not hold up other calls. */
const PAGE_SIZE = 1000;

export interface BankPage<Stamp> {
  readonly bankId: string;
  readonly stamps: readonly Stamp[];
}

export interface LedgerScope {
  /** Absent: every bank. */
  readonly bankId?: string | undefined;
  readonly model?: string | undefined;
}

async function* readBankIds(ledger: Ledger): AsyncIterable<string> {
  const next = (after: string): Promise<string | undefined> =>
    ledger.read((session) => findNextBank(session, after));
  for (let id = await next(""); id !== undefined; id = await next(id)) {
    yield id;
  }
}

/** Every version in the ledger, a page at a time. */
export async function* readLedgerPages(
  ledger: Ledger,
  { bankId: onlyBank, model }: LedgerScope,
  signal: AbortSignal,
): AsyncIterable<BankPage<VersionStamp>> {
  for await (const bankId of onlyBank === undefined ? readBankIds(ledger) : [onlyBank]) {
    let after: string | undefined = "";
    while (after !== undefined) {
      signal.throwIfAborted();
      const query = { bankId, model, after, limit: PAGE_SIZE };
      const stamps: VersionStamp[] = await ledger.read((session) => loadStamps(session, query));
      yield { bankId, stamps };
      after = stamps[PAGE_SIZE - 1]?.id;
      await yieldToEventLoop();
    }
  }
}

/** Every entry in an index's store, with each of the store's pages split by bank. */
export async function* readStorePages(
  target: IndexTarget,
  signal: AbortSignal,
): AsyncIterable<BankPage<EntryStamp>> {
  let cursor: string | undefined;
  do {
    signal.throwIfAborted();
    const page = await target.scan(cursor, signal);
    const byBank = new Map<string, EntryStamp[]>();
    for (const stamp of page.stamps) {
      const stamps = byBank.get(stamp.bankId) ?? [];
      stamps.push(stamp);
      byBank.set(stamp.bankId, stamps);
    }
    for (const [bankId, stamps] of byBank) {
      yield { bankId, stamps };
    }
    cursor = page.cursor;
    await yieldToEventLoop();
  } while (cursor !== undefined);
}
