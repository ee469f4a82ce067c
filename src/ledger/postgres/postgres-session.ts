import { Kysely, type PostgresCursor, PostgresDialect, type PostgresQueryResult } from "kysely";
import type { Query } from "../../postgres/connection.js";
import type { Session } from "../ledger.js";
import type { Schema } from "../schema.js";
import { postgresDialect } from "./postgres-dialect.js";

/** A session whose statements go to `run`. Connections and transactions are the caller's affair. */
export function createSession(run: Query): Session {
  function query<Row>(text: string, values: readonly unknown[]): Promise<PostgresQueryResult<Row>>;
  function query<Row>(cursor: PostgresCursor<Row>): PostgresCursor<Row>;
  function query(statement: unknown, values?: readonly unknown[]): unknown {
    if (typeof statement !== "string") {
      throw new TypeError("The ledger reads by pages, and has no cursors");
    }
    return run(statement, values);
  }

  const client = { query, release: () => {} };
  const pool = { connect: async () => client, end: async () => {} };
  const db = new Kysely<Schema>({ dialect: new PostgresDialect({ pool }) });
  return { db, dialect: postgresDialect };
}
