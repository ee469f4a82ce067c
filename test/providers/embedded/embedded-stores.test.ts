import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { bestCosine, toUnitVector } from "../../../src/pipeline/embedding/vectors.js";
import { createEmbeddedKeywordStore } from "../../../src/providers/embedded/embedded-keyword-store.js";
import { createEmbeddedVectorStore } from "../../../src/providers/embedded/embedded-vector-store.js";
import { STILL_CURRENT } from "../../../src/spi/index-entry.js";
import { eventually } from "../../support/eventually.js";

const { signal } = new AbortController();
const settings = { seed: 11, numRuns: 60 };

async function* nothing() {}

function attributes(tag = "", saidAt = 0) {
  const labels = { factType: "world", category: "", sessionId: "", metadataTokens: [] };
  return { ...labels, tags: [tag], saidAt, validFrom: 0, validUntil: STILL_CURRENT };
}

/** Upserts and removals (where the content is null) over a few ids. */
function changesOf<Content>(content: fc.Arbitrary<Content>) {
  const id = fc.nat(40).map(String);
  const change = fc.record({ id, tag: fc.constantFrom("a", "b"), content: fc.option(content) });
  return fc.array(change, { maxLength: 120, size: "max" });
}

describe("the embedded vector store", () => {
  it("scores by similarity, so that a floor keeps the nearest", async () => {
    const store = createEmbeddedVectorStore(nothing);
    const model = { id: "m", dimensions: 2, maxTokens: 8 };
    const entries = Object.entries({ same: [1, 0], across: [0, 1], opposite: [-1, 0] }).map(
      ([id, vector]) => ({
        id,
        revision: 1,
        attributes: attributes(),
        vectors: [new Float32Array(vector)],
      }),
    );
    await store.upsert("b", model, entries, signal);
    const query = { bankId: "b", model, vector: new Float32Array([1, 0]), filter: {}, limit: 5 };
    const found = await store.search(query, signal);

    expect(found.filter(({ score }) => score >= 0.5).map(({ id }) => id)).toEqual(["same"]);
    expect(found.map(({ score }) => Math.round(score) + 0)).toEqual([1, 0, -1]);
    expect(await store.search({ ...query, model: { ...model, id: "other" } }, signal)).toEqual([]);
  });

  it("agrees with a plain scan after any changes", async () => {
    const model = { id: "m", dimensions: 8, maxTokens: 8 };
    const vector = fc
      .array(fc.integer({ min: -99, max: 99 }), { minLength: 7, maxLength: 7 })
      .map((values) => toUnitVector(new Float32Array([...values, 1]), 8));
    const chunks = fc.array(vector, { minLength: 1, maxLength: 6 });
    // Each id is said at the instant of its number, so these take in none, some or most of them.
    const periods = fc.option(fc.record({ saidFrom: fc.nat(15), saidTo: fc.nat(45) }));
    const property = fc.asyncProperty(
      changesOf(chunks),
      vector,
      periods,
      async (changes, query, period) => {
        const store = createEmbeddedVectorStore(nothing);
        const expected = new Map<string, number>();
        for (const { id, tag, content } of changes) {
          expected.delete(id);
          if (content === null) {
            await store.remove("b", [id], signal);
          } else {
            await store.upsert(
              "b",
              model,
              [{ id, revision: 1, attributes: attributes(tag, Number(id)), vectors: content }],
              signal,
            );
          }
          const isInPeriod =
            !period || (period.saidFrom <= Number(id) && Number(id) <= period.saidTo);
          if (content !== null && tag === "a" && isInPeriod) {
            expected.set(id, bestCosine(query, content));
          }
        }
        const filter = { tags: ["a"], ...period };
        const search = { bankId: "b", model, vector: query, filter, limit: 3 };
        const found = await store.search(search, signal);
        const best = [...expected.values()].sort((left, right) => right - left).slice(0, 3);
        expect(found.map(({ id }) => expected.get(id))).toEqual(
          best.map((score) => expect.closeTo(score, 1)),
        );
      },
    );
    await fc.assert(property, settings);
  });
});

describe("the embedded keyword store", () => {
  it("finds exactly the holders of a term after any changes", async () => {
    const terms = fc.array(fc.constantFrom("oak", "elm", "ash", "__proto__"), { maxLength: 5 });
    const property = fc.asyncProperty(changesOf(terms), async (changes) => {
      const store = createEmbeddedKeywordStore(nothing);
      const holders = new Set<string>();
      for (const { id, tag, content } of changes) {
        holders.delete(id);
        if (content === null) {
          await store.remove("b", [id], signal);
        } else {
          await store.upsert(
            "b",
            [{ id, revision: 1, attributes: attributes(tag), terms: content }],
            signal,
          );
        }
        if (content?.includes("oak") && tag === "a") {
          holders.add(id);
        }
      }
      const query = { bankId: "b", terms: [{ term: "oak", weight: 1 }], filter: { tags: ["a"] } };
      const all = await store.search({ ...query, limit: 100 }, signal);
      expect(all.map(({ id }) => id).sort()).toEqual([...holders].sort());
      expect(await store.search({ ...query, limit: 2 }, signal)).toEqual(all.slice(0, 2));
    });
    await fc.assert(property, settings);
  });

  it("loads a bank from its source, and tries again after a failed load", async () => {
    let loads = 0;
    const store = createEmbeddedKeywordStore(async function* (_bankId, cursor) {
      if (cursor !== undefined) {
        return;
      }
      if (++loads === 1) {
        throw new Error("not now");
      }
      const entries = [{ id: "1", revision: 1, attributes: attributes(), terms: ["oak"] }];
      yield { entries, removedIds: [], cursor: 0 };
    });
    const search = () =>
      store.search(
        { bankId: "b", terms: [{ term: "oak", weight: 1 }], filter: {}, limit: 1 },
        signal,
      );

    await expect(search()).rejects.toThrow("not now");
    expect([await search(), await search()]).toMatchObject([[{ id: "1" }], [{ id: "1" }]]);
    expect(loads).toBe(2);
  });

  it("lets go of a bank that is idle, and loads it again", async () => {
    let loads = 0;
    async function* source(_bankId: string, cursor: number | undefined) {
      loads += Number(cursor === undefined);
      yield { entries: [], removedIds: [], cursor: 0 };
    }
    const store = createEmbeddedKeywordStore(source, 1);

    await eventually(async () => {
      await store.search({ bankId: "b", terms: [], filter: {}, limit: 1 }, signal);
      return loads;
    }).toBeGreaterThan(1);
  });
});
