import type { GraphStore } from "../../spi/graph-store.js";
import { FILTER_NAMES, type StoreContext } from "../../spi/index-store.js";
import { createConnection } from "./connection.js";
import { expandStatement, toNeighbourhood } from "./expand.js";
import type { Neo4jOptions } from "./options.js";
import { readIdentity, setUpNamespace } from "./prepare.js";
import { scanStatement, toScanPage } from "./scan.js";
import { removeStatements, upsertStatements } from "./writes.js";

/** A graph store in Neo4j 5.26 or later, which any number of replicas may share. */
export function createNeo4jGraphStore(options: Neo4jOptions, context: StoreContext): GraphStore {
  const { namespace } = context;
  const connection = createConnection(options);
  let isSetUp = false;

  return {
    capabilities: { filters: FILTER_NAMES, persistent: true },

    async prepare(signal) {
      const known = isSetUp ? await readIdentity(connection, namespace, signal) : undefined;
      const identity = known ?? (await setUpNamespace(connection, namespace, signal));
      isSetUp = true;
      return identity;
    },

    async upsert(bankId, entries, signal) {
      for (const statement of upsertStatements(namespace, bankId, entries)) {
        await connection.run(statement, signal);
      }
    },

    async remove(bankId, ids, signal) {
      for (const statement of removeStatements(namespace, bankId, ids)) {
        await connection.run(statement, signal);
      }
    },

    async expand(query, signal) {
      const rows = await connection.run(expandStatement(namespace, query), signal);
      return rows.map(toNeighbourhood);
    },

    async scan(cursor, signal) {
      return toScanPage(await connection.run(scanStatement(namespace, cursor), signal));
    },

    close: () => connection.close(),
  };
}
