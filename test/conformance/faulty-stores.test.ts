import { randomUUID } from "node:crypto";
import { describe, expect, it } from "vitest";
import type { ConformanceCheck } from "../../src/conformance/check.js";
import { GRAPH_CHECKS } from "../../src/conformance/graph-suite.js";
import { KEYWORD_CHECKS } from "../../src/conformance/keyword-suite.js";
import { VECTOR_CHECKS } from "../../src/conformance/vector-suite.js";
import { createEmbeddedGraphStore } from "../../src/providers/embedded/embedded-graph-store.js";
import { createEmbeddedKeywordStore } from "../../src/providers/embedded/embedded-keyword-store.js";
import { createEmbeddedVectorStore } from "../../src/providers/embedded/embedded-vector-store.js";
import { type EntryStamp, FILTER_NAMES } from "../../src/spi/index-store.js";
import type { KeywordStore } from "../../src/spi/keyword-store.js";
import { createSubject } from "../support/conformance.js";

async function* emptySource() {}

const PERSISTENT = { filters: FILTER_NAMES, persistent: true };

/** Runs one check on a sound store with some of its members replaced. */
function checker<Store>(checks: readonly ConformanceCheck<Store>[], create: () => Store) {
  return (name: string, change: (store: Store) => Partial<Store>) => {
    const check = checks.find((candidate) => candidate.name.startsWith(name));
    if (check === undefined) {
      throw new Error(`No check is named ${name}`);
    }
    return check.run(
      createSubject(() => {
        const store = create();
        return { ...store, ...change(store) };
      }),
    );
  };
}

const checkVectors = checker(VECTOR_CHECKS, () => createEmbeddedVectorStore(emptySource));
const checkKeywords = checker(KEYWORD_CHECKS, () => createEmbeddedKeywordStore(emptySource));
const checkGraph = checker(GRAPH_CHECKS, () => createEmbeddedGraphStore(emptySource));

/** Keeps stamps, and pages through them by offset, which is sound only while none is removed. */
function listByOffset(store: KeywordStore, stamps: Map<string, EntryStamp>): Partial<KeywordStore> {
  return {
    capabilities: PERSISTENT,
    async upsert(bankId, entries, signal) {
      for (const { id, revision } of entries) {
        stamps.set(JSON.stringify([bankId, id]), { bankId, id, revision });
      }
      await store.upsert(bankId, entries, signal);
    },
    async remove(bankId, ids) {
      for (const id of ids) {
        stamps.delete(JSON.stringify([bankId, id]));
      }
    },
    async scan(cursor) {
      const start = Number(cursor ?? 0);
      const end = start + 1000;
      const next = end < stamps.size ? String(end) : undefined;
      return { stamps: [...stamps.values()].slice(start, end), cursor: next };
    },
  };
}

describe("the shared checks", () => {
  it("catch a store that leaks across banks", async () => {
    const run = checkKeywords("keeps banks apart", (store) => ({
      upsert: (_, entries, signal) => store.upsert("all", entries, signal),
      search: (query, signal) => store.search({ ...query, bankId: "all" }, signal),
    }));
    await expect(run).rejects.toThrow(/only its own bank.*own-1/);
  });

  it("catch a store that ignores its namespace", async () => {
    const shared = createEmbeddedKeywordStore(emptySource);
    const run = checkKeywords("keeps namespaces apart", () => shared);
    await expect(run).rejects.toThrow("only its own namespace");
  });

  it.each(FILTER_NAMES)("catch a store that declares %s and ignores it", async (name) => {
    const run = checkGraph(`filters by ${name}`, (store) => ({
      expand: (query, signal) =>
        store.expand({ ...query, filter: { ...query.filter, [name]: undefined } }, signal),
    }));
    await expect(run).rejects.toThrow(`The filter { ${name}:`);
  });

  it("skip a filter that is not declared, and say so", async () => {
    const run = checkGraph("filters by tags", () => ({
      capabilities: { filters: [], persistent: false },
    }));
    await expect(run).resolves.toEqual({ skipped: "the store does not declare the tags filter" });
  });

  it("catch a store that skips removal", async () => {
    const run = checkVectors("removes the named entries", () => ({ remove: async () => {} }));
    await expect(run).rejects.toThrow("remove must erase exactly the named entries");
  });

  it("catch a store that ignores an abort", async () => {
    const run = checkKeywords("rejects every call", () => ({ scan: async () => ({ stamps: [] }) }));
    await expect(run).rejects.toThrow("scan must reject");
  });

  it("catch an identity that keeps changing", async () => {
    const run = checkGraph("agrees on one identity", () => ({ prepare: async () => randomUUID() }));
    await expect(run).rejects.toThrow("the same identity");
  });

  it("catch a false claim to be persistent", async () => {
    const run = checkVectors("shares its entries", () => ({ capabilities: PERSISTENT }));
    await expect(run).rejects.toThrow("A persistent store must keep entries");
  });

  it("catch a scan whose pages shift", async () => {
    const run = checkKeywords("scans each entry once", (store) => listByOffset(store, new Map()));
    await expect(run).rejects.toThrow("A removal must not shift the pages");
  });

  it("remove what they wrote and close the store, whether they pass or fail", async () => {
    const stamps = new Map<string, EntryStamp>();
    let closed = 0;
    const change = (store: KeywordStore) => ({
      ...listByOffset(store, stamps),
      async close() {
        closed++;
      },
    });
    await expect(checkKeywords("scans the latest revision", change)).resolves.toBeUndefined();
    await expect(checkKeywords("scans each entry once", change)).rejects.toThrow();
    expect(stamps.size).toBe(0);
    expect(closed).toBe(2);
  });
});

describe("the vector checks", () => {
  it.each([
    ["distances", (cosine: number) => 1 - cosine],
    ["scores squeezed into 0 to 1", (cosine: number) => (1 + cosine) / 2],
  ])("catch a store that returns %s", async (_, rescale) => {
    const run = checkVectors("scores by cosine", (store) => ({
      async search(query, signal) {
        const hits = await store.search(query, signal);
        return hits.map(({ id, score }) => ({ id, score: rescale(score) }));
      },
    }));
    await expect(run).rejects.toThrow("A score is a cosine, not a distance");
  });

  it("catch a store that filters only its best hundred", async () => {
    const run = checkVectors("finds the one entry", (store) => ({
      async search(query, signal) {
        const best = await store.search({ ...query, filter: {}, limit: 100 }, signal);
        const passing = await store.search(query, signal);
        return passing.filter((hit) => best.some(({ id }) => id === hit.id));
      },
    }));
    await expect(run).rejects.toThrow("A filter must be applied before the limit");
  });
});

describe("the keyword checks", () => {
  it("catch a store that strips punctuation from a query", async () => {
    const run = checkKeywords("matches terms exactly", (store) => ({
      search(query, signal) {
        const terms = query.terms.map((one) => ({ ...one, term: one.term.replace(/\W/g, "") }));
        return store.search({ ...query, terms }, signal);
      },
    }));
    await expect(run).rejects.toThrow("The term 'c++' must find its own entry only");
  });

  it("catch a store that ignores weights", async () => {
    const run = checkKeywords("counts heavier terms", (store) => ({
      search(query, signal) {
        const terms = query.terms.map(({ term }) => ({ term, weight: 1 }));
        return store.search({ ...query, terms }, signal);
      },
    }));
    await expect(run).rejects.toThrow("Hits must follow the query's weights");
  });
});

describe("the graph checks", () => {
  it("catch a store that counts a degree after filtering", async () => {
    const run = checkGraph("counts a degree", (store) => ({
      async expand(query, signal) {
        const found = await store.expand(query, signal);
        return found.map((around) => ({ ...around, degree: around.entries.length }));
      },
    }));
    await expect(run).rejects.toThrow("filtered out or not");
  });
});
