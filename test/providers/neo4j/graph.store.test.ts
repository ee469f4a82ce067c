import { randomUUID } from "node:crypto";
import { inspect } from "node:util";
import { describe, expect, it } from "vitest";
import type { Statement } from "../../../src/providers/neo4j/connection.js";
import { expandStatement } from "../../../src/providers/neo4j/expand.js";
import { scanStatement } from "../../../src/providers/neo4j/scan.js";
import { removeStatements, upsertStatements } from "../../../src/providers/neo4j/writes.js";
import { RejectedError } from "../../../src/spi/index-store.js";
import { sharedServer } from "../../support/servers/shared.js";
import { around, BANK, entry, type Graph, openGraph, signal } from "./graph-fixture.js";

const server = sharedServer("neo4j");

interface Step {
  readonly dbHits: number;
  readonly children: readonly Step[];
}

function sumHits({ dbHits, children }: Step): number {
  return children.reduce((sum, child) => sum + sumHits(child), dbHits);
}

/** Runs statements, and gives how often the server touched its store for them. */
async function countHits({ driver }: Graph, statements: Iterable<Statement>): Promise<number> {
  let hits = 0;
  for (const { text, parameters } of statements) {
    const { summary } = await driver.executeQuery(`PROFILE ${text}`, parameters);
    hits += summary.profile ? sumHits(summary.profile) : Number.NaN;
  }
  return hits;
}

/** How many nodes and links of the whole database have `word` in a property. */
async function countHolders({ driver }: Graph, word: string): Promise<number> {
  const { records } = await driver.executeQuery(
    `CALL () { MATCH (holder) RETURN holder UNION ALL MATCH ()-[holder]->() RETURN holder }
     WITH properties(holder) AS held
     WHERE any(key IN keys(held) WHERE
       any(value IN [] + held[key] WHERE toStringOrNull(value) CONTAINS $word))
     RETURN held`,
    { word },
  );
  return records.length;
}

describe.skipIf(server === undefined)("the graph in Neo4j", () => {
  it("keeps any relation as a property, and gives counts as plain numbers", async () => {
    const { store, column } = await openGraph(server);
    const links = [{ entity: "dock 7", relation: "co-owns/租用", weight: 0.5 }];
    const entries = [1, 2, 3, 4, 5, 6, 7].map((day) => ({ ...entry(`m${day}`, [], day), links }));
    await store.upsert(BANK, entries, signal);

    expect(await store.expand(around("dock 7"), signal)).toStrictEqual([
      {
        entity: "dock 7",
        degree: 7,
        entries: [7, 6, 5, 4, 3].map((n) => ({ id: `m${n}`, links })),
      },
    ]);
    expect(
      await column(`MATCH (memory:Memory {namespace: $namespace})-[link]->(:Entity)
        RETURN DISTINCT [type(link), link.relation, valueType(memory.said_at)]`),
    ).toEqual([["LINKS_TO", "co-owns/租用", "INTEGER NOT NULL"]]);
  });

  it("does bounded work beside an entity with 20,000 links", async () => {
    const graph = await openGraph(server);
    const { store, namespace } = graph;
    const entries = Array.from({ length: 20_000 }, (_, n) => entry(`m${n}`, ["workshop"], n));
    await store.upsert(BANK, entries.toReversed(), signal);

    const query = around("workshop");
    const [hub] = await store.expand(query, signal);
    expect(hub?.degree).toBe(20_000);
    const latest = entries.slice(-query.fanOut).toReversed();
    expect(hub?.entries).toEqual(latest.map(({ id, links }) => ({ id, links })));

    const fruitless = expandStatement(namespace, { ...query, filter: { tags: ["absent"] } });
    expect(await countHits(graph, [fruitless])).toBeLessThan(10 * query.scanLimit);
    const replacement = upsertStatements(namespace, BANK, [entry("m7", ["workshop"])]);
    expect(await countHits(graph, replacement)).toBeLessThan(100);
    expect(await countHits(graph, removeStatements(namespace, BANK, ["m8"]))).toBeLessThan(100);

    let cursor: string | undefined;
    let listed = 0;
    do {
      expect(await countHits(graph, [scanStatement(namespace, cursor)])).toBeLessThan(5000);
      const page = await store.scan(cursor, signal);
      listed += page.stamps.length;
      cursor = page.cursor;
    } while (cursor !== undefined);
    expect(listed).toBe(19_999);
  });

  it("replaces an entry's links with work in proportion to their number", async () => {
    const graph = await openGraph(server);
    const names = Array.from({ length: 150 }, (_, n) => `name ${n}`);
    await graph.store.upsert(BANK, [entry("m", names.slice(0, 100))], signal);
    const replacement = upsertStatements(graph.namespace, BANK, [entry("m", names.slice(50))]);

    expect(await countHits(graph, replacement)).toBeLessThan(30 * 100);
    const kept = await graph.column("MATCH (e:Entity {namespace: $namespace}) RETURN e.name");
    expect(kept.toSorted()).toEqual(names.slice(50).toSorted());
  });

  it("keeps no word of a removed or replaced entry in any node or link", async () => {
    const graph = await openGraph(server);
    const marker = `quince${randomUUID()}`;
    const bank = `bank-${marker}`;
    const plain = entry(marker, ["vault"]);
    const secret = {
      ...plain,
      attributes: { ...plain.attributes, tags: [marker], sessionId: marker },
      links: [marker, "vault"].map((entity) => ({ entity, relation: marker, weight: 1 })),
    };
    await graph.store.upsert(bank, [secret], signal);
    await graph.store.upsert(BANK, [{ ...secret, id: "replaced" }], signal);
    expect(await countHolders(graph, marker)).toBe(9);

    await graph.store.remove(bank, [marker], signal);
    await graph.store.upsert(BANK, [entry("replaced", ["vault"])], signal);
    expect(await countHolders(graph, marker)).toBe(0);
  });

  it("refuses a name that is too long to index, without quoting it", async () => {
    const { store } = await openGraph(server);
    const write = store.upsert(BANK, [entry("m", ["quince".repeat(2000)])], signal);
    const error = await write.catch((reason: unknown) => reason);

    expect(error).toBeInstanceOf(RejectedError);
    expect(inspect(error)).not.toContain("quince");
    expect((await store.scan(undefined, signal)).stamps).toEqual([]);
  });

  it("refuses a cursor that it did not give", async () => {
    const { store } = await openGraph(server);
    await expect(store.scan("[7", signal)).rejects.toThrow(RejectedError);
  });
});
