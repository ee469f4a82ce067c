import { randomUUID } from "node:crypto";
import { setMaxListeners } from "node:events";
import type { Driver } from "neo4j-driver";
import { onTestFinished } from "vitest";
import { createNeo4jGraphStore } from "../../../src/providers/neo4j/neo4j-graph-store.js";
import { neo4jOptionsSchema } from "../../../src/providers/neo4j/options.js";
import type { ExpandQuery, GraphEntry, GraphStore } from "../../../src/spi/graph-store.js";
import { STILL_CURRENT } from "../../../src/spi/index-entry.js";
import { type Neo4jConnection, openDriver } from "../../support/servers/neo4j-connection.js";

export const BANK = "north";
export const signal = new AbortController().signal;
// Many calls at once share it.
setMaxListeners(0, signal);

/** A store that closes with the test. */
export function openStore(settings: unknown, namespace: string = randomUUID()): GraphStore {
  const store = createNeo4jGraphStore(neo4jOptionsSchema.parse(settings), { namespace });
  onTestFinished(() => store.close());
  return store;
}

export interface Graph {
  readonly namespace: string;
  readonly store: GraphStore;
  readonly driver: Driver;
  /** Runs Cypher with `$namespace` set, and gives the first column. */
  column(text: string): Promise<unknown[]>;
}

/** A prepared store in a new namespace, and a way to look behind it. */
export async function openGraph(connection: Neo4jConnection | undefined): Promise<Graph> {
  if (connection === undefined) {
    throw new Error("This test needs a Neo4j server.");
  }
  const namespace = randomUUID();
  const store = openStore(connection, namespace);
  const driver = openDriver(connection);
  onTestFinished(() => driver.close());
  await store.prepare(signal);
  return {
    namespace,
    store,
    driver,
    async column(text) {
      const { records } = await driver.executeQuery(text, { namespace });
      return records.map((record) => record.get(0));
    },
  };
}

export function entry(id: string, entities: readonly string[], saidAt = 0): GraphEntry {
  return {
    id,
    revision: 1,
    attributes: {
      tags: [],
      factType: "world",
      category: "",
      sessionId: "",
      metadataTokens: [],
      saidAt,
      validFrom: 0,
      validUntil: STILL_CURRENT,
    },
    links: entities.map((entity) => ({ entity, relation: "mentions", weight: 1 })),
  };
}

export function around(...entities: string[]): ExpandQuery {
  return { bankId: BANK, entities, filter: {}, fanOut: 5, scanLimit: 100 };
}
