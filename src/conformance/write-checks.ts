import type { IndexStore } from "../spi/index-store.js";
import { assertMembers, assertSame } from "./assertions.js";
import type { ConformanceCheck } from "./check.js";
import { idsOf, sample, samples } from "./sample.js";
import { defineChecks, newBankId, type StoreKind } from "./trial.js";

const ODD_IDS = ["7", "007", "id", "ID", "it's", 'a"b', "a\\b", "a,b", "%", "记忆"];

/** Adding, replacing and removing entries. */
export function writeChecks<Store extends IndexStore>(
  kind: StoreKind<Store>,
): ConformanceCheck<Store>[] {
  return defineChecks(kind, {
    "finds entries as soon as they are written": async (open) => {
      const { put, find } = await open();
      const bank = newBankId();
      assertMembers(await find(bank), [], "An unknown bank must give nothing");
      await put(bank, [sample("a"), sample("b")]);
      assertMembers(await find(bank), ["a", "b"], "The next query must see an upsert");
      await put(bank, [sample("c")]);
      assertMembers(await find(bank), ["a", "b", "c"], "An upsert must add to the bank");
    },

    "treats ids as opaque": async (open) => {
      const { put, find, remove } = await open();
      const bank = newBankId();
      const entries = ODD_IDS.map((id) => sample(id));
      await put(bank, entries);
      for (const [index, id] of ODD_IDS.entries()) {
        assertMembers(await find(bank), ODD_IDS.slice(index), "Ids must be matched exactly");
        await remove(bank, [id]);
      }
    },

    "returns no more than the limit": async (open) => {
      const { put, find } = await open();
      const bank = newBankId();
      await put(bank, samples("entry", 12));
      for (const limit of [1, 5, 12, 13]) {
        const found = await find(bank, {}, limit);
        assertSame(found.length, Math.min(limit, 12), `Of 12 entries, a limit of ${limit}`);
      }
    },

    "replaces an entry whatever its revision": async (open) => {
      const { put, find } = await open();
      const bank = newBankId();
      const ended = sample("a", { validFrom: 10, validUntil: 20 });
      await put(bank, [sample("a"), sample("b")]);
      await put(bank, [{ ...ended, revision: 5 }]);
      assertMembers(await find(bank), ["b"], "A replaced entry must lose its old validity");
      assertMembers(await find(bank, { asOf: 15 }), ["a"], "It must have its new validity");
      await put(bank, [sample("a")]);
      assertMembers(await find(bank), ["a", "b"], "A lower revision must replace a higher one");
    },

    "removes the named entries and no others": async (open) => {
      const { put, find, remove } = await open();
      const bank = newBankId();
      const ended = sample("ended", { validFrom: 10, validUntil: 20 });
      await put(bank, [sample("a"), sample("b"), sample("c"), ended]);
      await remove(bank, ["a", "absent", "c", "ended"]);
      assertMembers(await find(bank), ["b"], "remove must erase exactly the named entries");
      assertMembers(await find(bank, { asOf: 15 }), [], "remove must erase past versions too");
      await put(bank, [sample("a")]);
      assertMembers(await find(bank), ["a", "b"], "A removed id must be usable again");
    },

    "takes empty lists and unknown banks as nothing to do": async (open) => {
      const { put, find, remove } = await open();
      const bank = newBankId();
      await put(bank, [sample("a")]);
      await put(bank, []);
      await remove(bank, []);
      await remove(newBankId(), ["a"]);
      assertMembers(await find(bank), ["a"], "A call that names no entry must change nothing");
    },

    "is unchanged by a repeated call": async (open) => {
      const { put, find, remove } = await open();
      const bank = newBankId();
      const entries = [sample("a"), sample("b")];
      await put(bank, entries);
      await put(bank, entries);
      assertMembers(await find(bank), ["a", "b"], "A repeated upsert must change nothing");
      await remove(bank, ["a"]);
      await remove(bank, ["a"]);
      assertMembers(await find(bank), ["b"], "A repeated remove must change nothing");
    },

    "keeps one copy of entries that several callers write at once": async (open) => {
      const { put, find } = await open();
      const bank = newBankId();
      const entries = samples("entry", 5);
      await Promise.all([put(bank, entries), put(bank, entries), put(bank, entries)]);
      assertMembers(await find(bank), idsOf(entries), "Concurrent upserts must not duplicate");
    },
  });
}
