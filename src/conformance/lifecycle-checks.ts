import assert from "node:assert/strict";
import { FILTER_NAMES, type IndexStore } from "../spi/index-store.js";
import { assertMembers, assertSame, show } from "./assertions.js";
import type { ConformanceCheck } from "./check.js";
import { sample } from "./sample.js";
import { NOT_PERSISTENT } from "./scan-checks.js";
import { defineChecks, newBankId, type StoreKind } from "./trial.js";

/** Preparing, capabilities and aborts. These run first, while the namespace is still new. */
export function lifecycleChecks<Store extends IndexStore>(
  kind: StoreKind<Store>,
): ConformanceCheck<Store>[] {
  return defineChecks(kind, {
    "agrees on one identity when first prepared by several callers at once": async (open) => {
      const replicas = await Promise.all([open(), open(), open()]);
      const [first] = replicas;
      for (const { store, signal, identity } of replicas) {
        const again = await Promise.all([kind.prepare(store, signal), kind.prepare(store, signal)]);
        const expected = store.capabilities.persistent ? first.identity : identity;
        assertSame(identity, expected, "Replicas that start together must get one identity");
        assertSame(again, [expected, expected], "Preparing again must give the same identity");
      }
    },

    "keeps its identity while entries come and go": async (open) => {
      const { store, signal, identity, put, remove } = await open();
      assert.ok(
        typeof identity === "string" && identity !== "",
        `prepare must return a non-empty string, got ${show(identity)}`,
      );
      const bank = newBankId();
      await put(bank, [sample("a")]);
      assertSame(await kind.prepare(store, signal), identity, "A write must keep the identity");
      await remove(bank, ["a"]);
      assertSame(await kind.prepare(store, signal), identity, "A removal must keep the identity");
    },

    "keeps its entries when prepared again": async (open) => {
      const { store, signal, put, find } = await open();
      const bank = newBankId();
      await put(bank, [sample("a")]);
      await kind.prepare(store, signal);
      assertMembers(await find(bank), ["a"], "prepare must leave the entries alone");
    },

    "declares only capabilities that exist": async (open) => {
      const { filters, persistent } = (await open()).store.capabilities;
      const unknown = filters.filter((name) => !FILTER_NAMES.includes(name));
      assertSame(unknown, [], `capabilities.filters may hold only ${FILTER_NAMES.join(", ")}`);
      assertSame(typeof persistent, "boolean", "The type of capabilities.persistent");
    },

    "shares its entries and identity with a second instance": async (open) => {
      const first = await open();
      if (!first.store.capabilities.persistent) {
        return NOT_PERSISTENT;
      }
      const bank = newBankId();
      await first.put(bank, [sample("a"), sample("b")]);
      const second = await open();
      assertSame(second.identity, first.identity, "A persistent store must keep its identity");
      assertMembers(await second.find(bank), ["a", "b"], "A persistent store must keep entries");
      await second.remove(bank, ["a"]);
      assertMembers(await first.find(bank), ["b"], "Every instance must see a removal");
    },

    "rejects every call whose signal has aborted": async (open) => {
      const { store, put, track } = await open();
      const bankId = newBankId();
      await put(bankId, [sample("a")]);
      const late = [sample("b")];
      track(bankId, late);
      const aborted = AbortSignal.abort();
      const calls = {
        prepare: () => kind.prepare(store, aborted),
        scan: () => kind.scan(store, undefined, aborted),
        upsert: () => kind.put(store, bankId, late, aborted),
        "A query": () => kind.find(store, { bankId, filter: {}, limit: 1 }, aborted),
        remove: () => store.remove(bankId, ["a"], aborted),
      };
      for (const [name, call] of Object.entries(calls)) {
        await assert.rejects(call, `${name} must reject when its signal has already aborted`);
      }
    },
  });
}
