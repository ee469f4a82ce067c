import { randomUUID } from "node:crypto";
import fc from "fast-check";
import pg from "pg";
import { beforeEach, describe, expect, it, onTestFinished } from "vitest";
import { createInvertedIndex } from "../../../src/providers/embedded/inverted-index.js";
import { pgvectorOptionsSchema } from "../../../src/providers/postgres/options.js";
import { createPgvectorStore } from "../../../src/providers/postgres/pgvector-store.js";
import { createPostgresKeywordStore } from "../../../src/providers/postgres/postgres-keyword-store.js";
import { STILL_CURRENT } from "../../../src/spi/index-entry.js";
import { RejectedError } from "../../../src/spi/index-store.js";
import { eventually } from "../../support/eventually.js";
import { createDatabase } from "../../support/servers/postgres.js";
import { runSql } from "../../support/servers/postgres-client.js";
import { sharedServer } from "../../support/servers/shared.js";

const server = sharedServer("postgres");
const signal = new AbortController().signal;
let url: string;

function entry(id: string, tags: string[] = []) {
  const labels = { tags, factType: "world", category: "", sessionId: "", metadataTokens: [] };
  const times = { saidAt: 0, validFrom: 0, validUntil: STILL_CURRENT };
  return { id, revision: 1, attributes: { ...labels, ...times } };
}

function range(length: number): number[] {
  return Array.from({ length }, (_, index) => index);
}

function openStore<Store extends { close(): Promise<void> }>(
  create: (
    options: ReturnType<typeof pgvectorOptionsSchema.parse>,
    context: { namespace: string },
  ) => Store,
  settings = {},
): Store {
  const options = pgvectorOptionsSchema.parse({ connection_url: url, ...settings });
  const store = create(options, { namespace: "n" });
  onTestFinished(() => store.close());
  return store;
}

beforeEach(async () => {
  url = server ? await createDatabase(server) : "";
});

describe.skipIf(!server)("PostgreSQL's keyword search", () => {
  async function prepared() {
    const store = openStore(createPostgresKeywordStore);
    await store.prepare(signal);
    const search = (words: string[], limit = 10, until = signal) => {
      const terms = words.map((term) => ({ term, weight: 1 }));
      return store.search({ bankId: "b", terms, filter: {}, limit }, until);
    };
    return { store, search };
  }

  it("scores as the embedded index does", async () => {
    const { store } = await prepared();
    const words = ["c++", "doesn't", "a:b", "\\", "租用", "&", "gate", "gates"];
    const texts = fc.sample(fc.array(fc.constantFrom(...words), { maxLength: 30 }), {
      seed: 1,
      numRuns: 200,
    });
    const entries = texts.map((terms, index) => ({ ...entry(`v${index}`), terms }));
    const embedded = createInvertedIndex();
    entries.forEach(embedded.upsert);
    await store.upsert("b", entries, signal);
    const terms = words.slice(0, -1).map((term, index) => ({ term, weight: 1 + index }));
    const query = { bankId: "b", terms, filter: {}, limit: 200 };

    const found = new Map((await store.search(query, signal)).map(({ id, score }) => [id, score]));
    const expected = embedded.search(query);
    expect(found.size).toBe(expected.length);
    for (const { id, score } of expected) {
      expect(found.get(id)).toBeCloseTo(score, 3);
    }
  });

  it("holds a text with more terms and repeats than a tsvector does", async () => {
    const { store, search } = await prepared();
    const terms = [...range(80_000).map((index) => `t${index}`), ...Array(20_000).fill("again")];
    await store.upsert("b", [{ ...entry("book"), terms }], signal);
    const [one] = await search(["t0"]);
    expect(await search(["t0", "t79999"])).toEqual([{ id: "book", score: 2 * (one?.score ?? 0) }]);
    expect(await search(["again"])).toHaveLength(1);
  });

  it("finds the entry with a rare term, or with two common ones, among thousands", async () => {
    const { store, search } = await prepared();
    const crowd = range(4000).map((index) => ({
      ...entry(`v${index}`),
      terms: [index % 2 ? "red" : "gate", "the"],
    }));
    await store.upsert("b", crowd, signal);
    const both = { ...entry("both"), terms: ["red", "gate"] };
    await store.upsert("b", [both, { ...entry("rare"), terms: ["red", "quince"] }], signal);
    expect((await search(["red", "gate"]))[0]?.id).toBe("both");
    expect((await search(["red", "quince"]))[0]?.id).toBe("rare");
  });

  it("has a new identity after its table is emptied or dropped", async () => {
    const { store } = await prepared();
    const identities = new Set([await store.prepare(signal)]);
    for (const wipe of ["truncate", "drop table"]) {
      await runSql(url, `${wipe} astrocyte_keywords`);
      identities.add(await store.prepare(signal));
    }
    expect(identities.size).toBe(3);
  });

  it("creates no table when bootstrap_schema is false", async () => {
    const store = openStore(createPostgresKeywordStore, { bootstrap_schema: false });
    await expect(store.prepare(signal)).rejects.toThrow("bootstrap_schema is false");
    const other = await prepared();
    expect(await store.prepare(signal)).toBe(await other.store.prepare(signal));
  });

  it("ends a query on the server too when the signal aborts", async () => {
    const { search } = await prepared();
    const blocker = new pg.Client(url);
    await blocker.connect();
    onTestFinished(() => blocker.end());
    await blocker.query("begin; lock table astrocyte_keywords");
    const waiting = () =>
      runSql(
        url,
        "select from pg_stat_activity where datname = current_database() and wait_event_type = 'Lock'",
      );
    const caller = new AbortController();
    const searching = search(["gate"], 10, caller.signal);
    await eventually(waiting).toHaveLength(1);
    caller.abort(new Error("Too late"));
    await expect(searching).rejects.toThrow("Too late");
    await eventually(waiting).toHaveLength(0);
  });
});

describe.skipIf(!server)("pgvector", () => {
  function unitVectors(count: number, dimensions: number): Float32Array[] {
    const integers = fc.noBias(fc.integer({ min: -1000, max: 1000 }));
    const numbers = fc.sample(integers, { seed: 1, numRuns: count * dimensions });
    return range(count).map((index) => {
      const values = numbers.slice(index * dimensions, (index + 1) * dimensions);
      const length = Math.hypot(...values);
      return Float32Array.from(values, (value) => value / length);
    });
  }

  async function filled(count: number, dimensions: number) {
    const store = openStore(createPgvectorStore);
    const model = { id: "m", dimensions, maxTokens: 100 };
    const [vector = new Float32Array(), ...vectors] = unitVectors(count + 1, dimensions);
    const entries = vectors.map((own, index) => ({
      ...entry(`v${index}`, index % 500 === 0 ? ["rare"] : []),
      vectors: [own],
      cosine: own.reduce((sum, value, at) => sum + value * (vector[at] ?? 0), 0),
    }));
    await store.prepare(model, signal);
    await store.upsert("b", model, entries, signal);
    const search = async (filter = {}) =>
      (await store.search({ bankId: "b", model, vector, filter, limit: 10 }, signal)).map(
        (hit) => hit.id,
      );
    const ranked = entries.toSorted((left, right) => right.cosine - left.cosine);
    return { store, model, vector, search, ranked };
  }

  const firstIds = (entries: { id: string }[]) => entries.slice(0, 10).map(({ id }) => id);

  it.each([3072, 4096])("serves a model of %i dimensions", async (dimensions) => {
    const { search, ranked } = await filled(12, dimensions);
    expect(await search()).toEqual(firstIds(ranked));
  });

  it("walks the graph in a large bank, and stays exact under a selective filter", async () => {
    const { store, model, vector, search, ranked } = await filled(5200, 8);
    const nearest = firstIds(ranked);
    expect((await search()).filter((id) => nearest.includes(id)).length).toBeGreaterThan(8);
    const rare = ranked.filter(({ attributes }) => attributes.tags.includes("rare"));
    expect(await search({ tags: ["rare"] })).toEqual(firstIds(rare));

    await store.upsert(
      "b",
      model,
      [{ ...entry("long"), vectors: Array(100).fill(vector) }],
      signal,
    );
    expect(await search()).toHaveLength(10);
    await store.close();
    const walks = `select from pg_stat_user_indexes
      where idx_scan > 0 and pg_get_indexdef(indexrelid) like '%hnsw%'`;
    await eventually(() => runSql(url, walks)).toHaveLength(1);
  });

  it("rejects a vector that the server refuses", async () => {
    const { store, model } = await filled(1, 4);
    const entries = [{ ...entry("bad"), vectors: [Float32Array.of(1, 0)] }];
    await expect(store.upsert("b", model, entries, signal)).rejects.toThrow(RejectedError);
  });

  it("says what to do when it cannot have the extension", async () => {
    const limited = new URL(url);
    limited.username = `astrocyte_test_${randomUUID().slice(0, 8)}`;
    limited.password = randomUUID();
    await runSql(url, `create role ${limited.username} login password '${limited.password}'`);
    onTestFinished(async () => void (await runSql(url, `drop role ${limited.username}`)));
    const store = openStore(createPgvectorStore, { connection_url: limited.href });
    const model = { id: "m", dimensions: 4, maxTokens: 100 };
    await expect(store.prepare(model, signal)).rejects.toThrow("run CREATE EXTENSION vector");
  });
});
