import assert from "node:assert/strict";
import type { KeywordQuery, KeywordStore } from "../spi/keyword-store.js";
import { assertMembers, assertRanked, assertSame, show } from "./assertions.js";
import type { ConformanceCheck } from "./check.js";
import { indexChecks } from "./index-checks.js";
import { idsOf, sample } from "./sample.js";
import { scanBanks } from "./scan-checks.js";
import { defineChecks, newBankId, type StoreKind, type Trial } from "./trial.js";

/** Search syntax, stop words, and terms that a store's own analysis would confuse with each other. */
const OPAQUE_TERMS = [
  ...["c++", "c", "C", "doesn't", "doesn", "a:b", "a", "b", "a:*", "kx-42", "kx", "42", "042"],
  ...[
    "not",
    "NOT",
    "or",
    "the",
    "null",
    "run",
    "running",
    "café",
    "cafe",
    "库存",
    "库",
    "🙂",
    "🙃",
  ],
  ...['"', "'", "\\", "%", "_", "*", "&", "|", "!", "(", "<->", "{a,b}", "$1", "__proto__"],
  ...[`${"x".repeat(63)}a`, `${"x".repeat(63)}b`, "库".repeat(64)],
];

/** About as many as the largest memory can have. */
const HUGE_TERM_COUNT = 80_000;

async function rankedIds(
  store: KeywordStore,
  query: KeywordQuery,
  signal: AbortSignal,
): Promise<string[]> {
  const hits = await store.search(query, signal);
  assertRanked(hits);
  for (const { id, score } of hits) {
    assert.ok(score > 0, `A score must be above 0, got ${score} for ${show(id)}`);
  }
  return idsOf(hits);
}

const KEYWORDS: StoreKind<KeywordStore> = {
  prepare: (store, signal) => store.prepare(signal),
  scan: (store, cursor, signal) => store.scan(cursor, signal),
  put(store, bankId, samples, signal) {
    const entries = samples.map(({ isWeak, ...entry }) => ({
      ...entry,
      terms: isWeak ? ["kiln", "shelf"] : ["kiln", "glaze"],
    }));
    return store.upsert(bankId, entries, signal);
  },
  find(store, query, signal) {
    const terms = ["kiln", "glaze"].map((term) => ({ term, weight: 1 }));
    return rankedIds(store, { ...query, terms }, signal);
  },
};

function write(
  { store, signal, track }: Trial<KeywordStore>,
  bankId: string,
  termsById: Record<string, string[]>,
): Promise<void> {
  const entries = Object.entries(termsById).map(([id, terms]) => ({ ...sample(id), terms }));
  track(bankId, entries);
  return store.upsert(bankId, entries, signal);
}

function search(
  { store, signal }: Trial<KeywordStore>,
  bankId: string,
  weights: Record<string, number>,
  limit = 100,
): Promise<string[]> {
  const terms = Object.entries(weights).map(([term, weight]) => ({ term, weight }));
  return rankedIds(store, { bankId, terms, filter: {}, limit }, signal);
}

/** What a `KeywordStore` must do. */
export const KEYWORD_CHECKS: readonly ConformanceCheck<KeywordStore>[] = [
  ...indexChecks(KEYWORDS),
  ...defineChecks(KEYWORDS, {
    "finds entries that hold any of the terms": async (open) => {
      const trial = await open();
      const bank = newBankId();
      await write(trial, bank, {
        one: ["rye", "loaf"],
        both: ["rye", "van"],
        neither: ["oven", "loaf"],
      });
      const found = await search(trial, bank, { rye: 1, van: 1, absent: 1 });
      assertSame(found, ["both", "one"], "Any term is enough, and more terms rank higher");
      assertSame(await search(trial, bank, { absent: 1 }), [], "An unknown term finds nothing");
      assertSame(await search(trial, bank, {}), [], "A query with no terms finds nothing");
    },

    "counts heavier terms for more": async (open) => {
      const trial = await open();
      const bank = newBankId();
      await write(trial, bank, { rye: ["rye"], van: ["van"], oven: ["oven"] });
      const rule = "Hits must follow the query's weights";
      const weights = { rye: 0.001, van: 9, oven: 2 };
      assertSame(await search(trial, bank, weights), ["van", "oven", "rye"], rule);
      assertSame(await search(trial, bank, { rye: 2.5, van: 2 }), ["rye", "van"], rule);
      assertSame(await search(trial, bank, weights, 1), ["van"], "A limit must keep the best");
    },

    "matches terms exactly and never parses them": async (open) => {
      const trial = await open();
      const bank = newBankId();
      const termsById = Object.fromEntries(
        OPAQUE_TERMS.map((term, index) => [`term-${index}`, [term, term]]),
      );
      await write(trial, bank, termsById);
      for (const [index, term] of OPAQUE_TERMS.entries()) {
        const rule = `The term ${show(term)} must find its own entry only`;
        assertMembers(await search(trial, bank, { [term]: 1 }), [`term-${index}`], rule);
      }
      const all = Object.fromEntries(OPAQUE_TERMS.map((term) => [term, 1]));
      const found = await search(trial, bank, all);
      assertMembers(found, Object.keys(termsById), "Terms side by side must not form syntax");
    },

    "drops the old terms of a replaced entry": async (open) => {
      const trial = await open();
      const bank = newBankId();
      await write(trial, bank, { entry: ["depot", "lyon"] });
      await write(trial, bank, { entry: ["depot", "ghent"] });
      assertSame(await search(trial, bank, { lyon: 1 }), [], "An old term must find nothing");
      assertSame(await search(trial, bank, { ghent: 1 }), ["entry"], "A new term must find it");
      assertSame(await search(trial, bank, { depot: 1 }), ["entry"], "A kept term must find it");
    },

    "holds an entry with no terms": async (open) => {
      const trial = await open();
      const bank = newBankId();
      await write(trial, bank, { emptied: ["rye"], full: ["rye"] });
      await write(trial, bank, { emptied: [], empty: [] });
      assertSame(await search(trial, bank, { rye: 1 }), ["full"], "Only terms can be found");
      if (trial.store.capabilities.persistent) {
        const ids = idsOf(await scanBanks(trial, [bank]));
        assertMembers(ids, ["emptied", "empty", "full"], "scan must list entries with no terms");
      }
    },

    "finds every part of an entry with 80,000 terms": async (open) => {
      const trial = await open();
      const bank = newBankId();
      const varied = Array.from({ length: HUGE_TERM_COUNT }, (_, index) => `word${index}`);
      await write(trial, bank, { varied, repetitive: varied.map(() => "again") });
      for (const index of [0, HUGE_TERM_COUNT / 2, HUGE_TERM_COUNT - 1]) {
        const found = await search(trial, bank, { [`word${index}`]: 1 });
        assertSame(found, ["varied"], `The term at position ${index} must be found`);
      }
      const found = await search(trial, bank, { again: 1 });
      assertSame(found, ["repetitive"], "A term must be found however often it repeats");
    },
  }),
];
