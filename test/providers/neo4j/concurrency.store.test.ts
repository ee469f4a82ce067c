import { describe, expect, it } from "vitest";
import { removeStatements } from "../../../src/providers/neo4j/writes.js";
import type { GraphStore } from "../../../src/spi/graph-store.js";
import { eventually } from "../../support/eventually.js";
import { sharedServer } from "../../support/servers/shared.js";
import { around, BANK, entry, openGraph, openStore, signal } from "./graph-fixture.js";

const server = sharedServer("neo4j");
const ROUNDS = 40;
const NAMES = ["kiln", "shed", "yard", "gate", "dock"];

describe.skipIf(server === undefined)("replicas that share Neo4j", () => {
  it("lose no link and leave no entity behind as they write and remove at once", async () => {
    const { store, namespace, column } = await openGraph(server);
    const replicas = [store, ...[1, 2, 3].map(() => openStore(server, namespace))];
    const held = new Map<string, string[]>();

    async function write(replica: GraphStore, index: number, round: number): Promise<void> {
      const id = `m${index}`;
      if ((round + index) % 3 === 0) {
        held.delete(id);
        return replica.remove(BANK, [id], signal);
      }
      // Neighbours take shared names in opposite orders, which would deadlock on entity locks.
      const rotated = [0, 1].map((step) => NAMES[(round + index + step) % NAMES.length] ?? "");
      const names = [...rotated, `day ${round}`];
      held.set(id, names);
      return replica.upsert(BANK, [entry(id, index % 2 ? names : names.toReversed())], signal);
    }

    for (let round = 0; round < ROUNDS; round++) {
      await Promise.all(
        replicas.flatMap((replica, index) => [
          write(replica, index, round),
          replica.expand(around(...NAMES), signal),
          replica.scan(undefined, signal),
        ]),
      );
      const stored = await column(`MATCH (entity:Entity {namespace: $namespace})
        WHERE entity.bank = '${BANK}' AND entity.name IS NOT NULL
        OPTIONAL MATCH (memory)-->(entity)
        RETURN coalesce(memory.id, 'nothing') + ' > ' + entity.name`);
      const expected = [...held].flatMap(([id, names]) => names.map((name) => `${id} > ${name}`));
      expect(stored.toSorted()).toEqual(expected.toSorted());
    }
  });

  it("delete an entity whose last links they remove at once", async () => {
    const { store, namespace, column } = await openGraph(server);
    const ids = ["a", "b", "c", "d"];
    const replicas = ids.map((id) => ({ id, replica: openStore(server, namespace) }));
    for (let round = 0; round < ROUNDS; round++) {
      const entries = ids.map((id) => entry(id, [`day ${round}`]));
      await store.upsert(BANK, entries, signal);
      await Promise.all(replicas.map(({ id, replica }) => replica.remove(BANK, [id], signal)));
    }
    expect(await column("MATCH (e:Entity {namespace: $namespace}) RETURN e.name")).toEqual([]);
  });

  it("roll back a write that is aborted as it waits for its turn", async () => {
    const { store, namespace, driver, column } = await openGraph(server);
    await store.upsert(BANK, [entry("first", ["kiln"])], signal);
    const blocker = await driver.session().beginTransaction();
    for (const { text, parameters } of removeStatements(namespace, BANK, ["absent"])) {
      await blocker.run(text, parameters);
    }
    const waiting = () =>
      column(`SHOW TRANSACTIONS YIELD status, parameters
        WHERE status STARTS WITH 'Blocked' AND parameters.scope.namespace = $namespace
        RETURN status`);

    const caller = new AbortController();
    const write = store.upsert(BANK, [entry("late", ["kiln"])], caller.signal);
    await eventually(waiting).toHaveLength(1);
    expect(await store.expand(around("kiln"), signal)).toMatchObject([{ degree: 1 }]);
    caller.abort(new Error("The caller left"));
    await expect(write).rejects.toThrow("The caller left");
    await eventually(waiting).toHaveLength(0);

    await blocker.rollback();
    await store.remove(BANK, ["first"], signal);
    expect(await store.expand(around("kiln"), signal)).toEqual([]);
  });
});
