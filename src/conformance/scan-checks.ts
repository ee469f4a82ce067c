import assert from "node:assert/strict";
import type { EntryStamp, IndexStore, ScanPage } from "../spi/index-store.js";
import { assertMembers, assertSame, show } from "./assertions.js";
import type { ConformanceCheck } from "./check.js";
import { sample, samples } from "./sample.js";
import { defineChecks, newBankId, type StoreKind, type Trial } from "./trial.js";

/** The most that "about a thousand" can mean. */
const MAX_PAGE_SIZE = 1200;

/** Two banks of this size cannot fit on one page. */
const LARGE_BANK_SIZE = 650;

/** The outcome of a check that needs entries to outlive an instance. */
export const NOT_PERSISTENT = { skipped: "the store does not declare that it is persistent" };

/** Follows a scan to its end, giving the stamps of the named banks a page at a time. */
export async function* scanPages(
  scan: (cursor: string | undefined) => Promise<ScanPage>,
  bankIds: readonly string[],
): AsyncGenerator<EntryStamp[]> {
  const seen = new Set<string | undefined>();
  let cursor: string | undefined;
  do {
    assert.ok(!seen.has(cursor), `A scan must advance, but gave the cursor ${show(cursor)} twice`);
    seen.add(cursor);
    const page = await scan(cursor);
    const size = page.stamps.length;
    assert.ok(size <= MAX_PAGE_SIZE, `A page may hold about a thousand stamps, got ${size}`);
    yield page.stamps.filter((stamp) => bankIds.includes(stamp.bankId));
    cursor = page.cursor;
  } while (cursor !== undefined);
}

/** All that a scan lists of the named banks. `afterPage` runs before the next page is asked for. */
export async function scanBanks<Store>(
  { kind, store, signal }: Trial<Store>,
  bankIds: readonly string[],
  afterPage?: (stamps: readonly EntryStamp[]) => Promise<void>,
): Promise<EntryStamp[]> {
  const stamps: EntryStamp[] = [];
  for await (const page of scanPages((cursor) => kind.scan(store, cursor, signal), bankIds)) {
    stamps.push(...page);
    await afterPage?.(page);
  }
  return stamps;
}

function describeStamp({ bankId, id, revision }: EntryStamp): string {
  return `${id} at revision ${show(revision)} in ${bankId}`;
}

/** Listing a store's entries, which is how drift is found. */
export function scanChecks<Store extends IndexStore>(
  kind: StoreKind<Store>,
): ConformanceCheck<Store>[] {
  return defineChecks(kind, {
    "scans nothing unless it is persistent": async (open) => {
      const trial = await open();
      if (trial.store.capabilities.persistent) {
        return { skipped: "the store declares that it is persistent" };
      }
      const bank = newBankId();
      await trial.put(bank, [sample("a")]);
      assertSame(await scanBanks(trial, [bank]), [], "The scan of a store that is not persistent");
    },

    "scans the latest revision of current and past entries": async (open) => {
      const trial = await open();
      if (!trial.store.capabilities.persistent) {
        return NOT_PERSISTENT;
      }
      const bankId = newBankId();
      const ended = sample("ended", { validFrom: 10, validUntil: 20 });
      await trial.put(bankId, [sample("replaced"), sample("removed"), ended]);
      await trial.put(bankId, [{ ...sample("replaced"), revision: 7 }]);
      await trial.remove(bankId, ["removed"]);
      const expected = [
        { bankId, id: "ended", revision: 1 },
        { bankId, id: "replaced", revision: 7 },
      ];
      assertMembers(
        (await scanBanks(trial, [bankId])).map(describeStamp),
        expected.map(describeStamp),
        "scan must list what the store holds now",
      );
    },

    "scans each entry once across pages, even as listed ones are removed": async (open) => {
      const trial = await open();
      if (!trial.store.capabilities.persistent) {
        return NOT_PERSISTENT;
      }
      const banks = [newBankId(), newBankId()];
      const entries = samples("entry", LARGE_BANK_SIZE).map((entry, index) => ({
        ...entry,
        revision: index + 1,
      }));
      const expected: string[] = [];
      for (const bankId of banks) {
        await trial.put(bankId, entries);
        expected.push(...entries.map((entry) => describeStamp({ ...entry, bankId })));
      }
      const still = await scanBanks(trial, banks);
      assertMembers(still.map(describeStamp), expected, "scan must list each entry once");
      const shrinking = await scanBanks(trial, banks, async (page) => {
        for (const bankId of banks) {
          const ids = page.filter((stamp) => stamp.bankId === bankId).map((stamp) => stamp.id);
          await trial.remove(bankId, ids);
        }
      });
      assertMembers(shrinking.map(describeStamp), expected, "A removal must not shift the pages");
    },
  });
}
