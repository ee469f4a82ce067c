import type { IndexStore } from "../spi/index-store.js";
import { assertMembers, show } from "./assertions.js";
import type { ConformanceCheck } from "./check.js";
import { sample } from "./sample.js";
import { scanBanks } from "./scan-checks.js";
import { defineChecks, newBankId, type StoreKind } from "./trial.js";

/** What a store might join a bank and an id with, to make one key of them. */
const SEPARATORS = ["", "_", "-", ":", "/", ".", "|"];

/** Nothing crosses from one bank, or one namespace, to another. */
export function isolationChecks<Store extends IndexStore>(
  kind: StoreKind<Store>,
): ConformanceCheck<Store>[] {
  return defineChecks(kind, {
    "keeps banks apart": async (open) => {
      const { put, find } = await open();
      const stem = newBankId();
      const banks = [stem, `${stem}-a`, `${stem}-A`, `${stem}_a`];
      await Promise.all(banks.map((bank, index) => put(bank, [sample(`own-${index}`)])));
      for (const [index, bank] of banks.entries()) {
        assertMembers(await find(bank), [`own-${index}`], "A query must see only its own bank");
      }
    },

    "replaces and removes an id in one bank only": async (open) => {
      const { put, find, remove } = await open();
      const north = newBankId();
      const south = newBankId();
      await put(north, [sample("a"), sample("b")]);
      await put(south, [sample("a", { validFrom: 10, validUntil: 20 }), sample("b")]);
      assertMembers(await find(north), ["a", "b"], "An upsert must spare other banks");
      await remove(south, ["b"]);
      assertMembers(await find(north), ["a", "b"], "remove must spare other banks");
      assertMembers(await find(south), [], "remove must erase from its own bank");
    },

    "tells apart banks and ids that join to the same string": async (open) => {
      const { put, find, remove } = await open();
      for (const separator of SEPARATORS) {
        const shortBank = newBankId();
        const longBank = `${shortBank}${separator}eu`;
        const longId = `eu${separator}1`;
        const rule = `A bank and an id joined by ${show(separator)} must not serve as a key`;
        await put(shortBank, [sample(longId)]);
        await put(longBank, [sample("1")]);
        assertMembers(await find(shortBank), [longId], rule);
        await remove(shortBank, [longId]);
        assertMembers(await find(longBank), ["1"], rule);
      }
    },

    "keeps namespaces apart": async (open) => {
      const main = await open();
      const other = await open("other");
      const bank = newBankId();
      await main.put(bank, [sample("both"), sample("main")]);
      await other.put(bank, [sample("both"), sample("other")]);
      const rule = "A query must see only its own namespace";
      assertMembers(await main.find(bank), ["both", "main"], rule);
      assertMembers(await other.find(bank), ["both", "other"], rule);
      await other.remove(bank, ["both", "main"]);
      assertMembers(await main.find(bank), ["both", "main"], "remove must spare other namespaces");
      if (other.store.capabilities.persistent) {
        const ids = (await scanBanks(other, [bank])).map((stamp) => stamp.id);
        assertMembers(ids, ["other"], "scan must list only its own namespace");
      }
    },
  });
}
