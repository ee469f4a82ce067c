import { afterAll, beforeAll, beforeEach, describe, expect, it } from "vitest";
import { RejectedError } from "../../../src/spi/index-store.js";
import { startNeo4j } from "../../support/servers/neo4j.js";
import type { Neo4jConnection } from "../../support/servers/neo4j-connection.js";
import { sharedServer } from "../../support/servers/shared.js";
import { ServerUnavailable, type TestServer } from "../../support/servers/test-server.js";
import { around, BANK, entry, openGraph, openStore, signal } from "./graph-fixture.js";

describe.skipIf(sharedServer("neo4j") === undefined)("a Neo4j server of the test's own", () => {
  let server: TestServer<Neo4jConnection> | undefined;

  beforeAll(async () => {
    try {
      server = await startNeo4j({ needsControl: true });
    } catch (error) {
      if (!(error instanceof ServerUnavailable) || process.env.ASTROCYTE_TEST_REQUIRE_SERVERS) {
        throw error;
      }
    }
  });
  beforeEach(({ skip }) => skip(server === undefined, "No server can be started here"));
  afterAll(() => server?.close());

  it("is set up by replicas that start together, which agree on its identity", async () => {
    const replicas = Array.from({ length: 6 }, () => openStore(server?.connection, "shared"));
    const identities = await Promise.all(replicas.map((replica) => replica.prepare(signal)));
    expect(new Set(identities).size).toBe(1);

    const { column } = await openGraph(server?.connection);
    const indexes =
      "SHOW INDEXES YIELD name, state WHERE name STARTS WITH 'astrocyte' RETURN state";
    expect(await column(indexes)).toEqual(Array(5).fill("ONLINE"));
  });

  it("has a new identity once it is wiped", async () => {
    const { store, column } = await openGraph(server?.connection);
    const before = await store.prepare(signal);
    await column("MATCH (n) DETACH DELETE n");
    expect(await store.prepare(signal)).not.toBe(before);
  });

  it("serves the same stores again after a crash, with or without routing", async () => {
    const connection = server?.connection;
    const { store, namespace } = await openGraph(connection);
    const routingUri = connection?.uri.replace("bolt:", "neo4j:");
    const stores = [store, openStore({ ...connection, uri: routingUri }, namespace)];
    const identity = await store.prepare(signal);
    for (const [index, each] of stores.entries()) {
      await each.upsert(BANK, [entry(`before ${index}`, ["kiln"])], signal);
    }

    await server?.control?.stop();
    for (const each of stores) {
      const error = await each.expand(around("kiln"), signal).catch((reason: unknown) => reason);
      expect(String(error)).toContain("could not be reached");
      expect(error).not.toBeInstanceOf(RejectedError);
    }

    await server?.control?.start();
    for (const [index, each] of stores.entries()) {
      await each.upsert(BANK, [entry(`after ${index}`, ["kiln"])], signal);
      expect(await each.prepare(signal)).toBe(identity);
    }
    expect(await store.expand(around("kiln"), signal)).toMatchObject([{ degree: 4 }]);
  });
});
