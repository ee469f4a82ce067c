import type pg from "pg";
import type { Connection, Query } from "./connection.js";
import { createConnectionPool, type PoolOptions } from "./connection-pool.js";
import { PostgresError, UnknownOutcomeError } from "./postgres-error.js";

/** How soon the server stops work on a query whose client has gone. */
const CLIENT_CHECK_MS = 1000;

export interface DatabaseOptions extends PoolOptions {
  /** Server settings, by name, to hold in every transaction. They go into SQL as they are. */
  readonly settings: Readonly<Record<string, string | number>>;
}

/** A PostgreSQL database. Calls make one attempt, and fail with a `PostgresError` or the signal's reason. */
export interface Database {
  /** The host, port and database, for messages. */
  readonly address: string;
  /** Runs one statement that changes nothing, in one round trip. */
  read<Row extends pg.QueryResultRow>(
    text: string,
    values: readonly unknown[],
    signal?: AbortSignal,
  ): Promise<pg.QueryResult<Row>>;
  /** Commits durably. Rejects with an `UnknownOutcomeError` if the commit was sent and not answered. */
  transaction<Result>(
    work: (query: Query) => Promise<Result>,
    signal?: AbortSignal,
  ): Promise<Result>;
  close(): Promise<void>;
}

/** Nothing is set on the session, which a pooler in transaction mode would give to someone else. */
function beginText({ settings, timeoutMs, statementTimeoutMs = 0 }: DatabaseOptions): string {
  const all = {
    statement_timeout: Math.ceil(statementTimeoutMs),
    idle_in_transaction_session_timeout: Math.ceil(timeoutMs),
    // Compiling takes longer than any of these queries runs.
    jit: "off",
    ...settings,
  };
  return [
    "begin isolation level read committed",
    ...Object.entries(all).map(([name, value]) => `set local ${name} = ${value}`),
  ].join(";");
}

/** Stronger levels, which also wait for standbys, are left as they are. */
const COMMIT_SYNCHRONOUSLY = `select set_config('synchronous_commit', 'on', true)
  where current_setting('synchronous_commit') = 'off'`;

/** Servers on some other systems refuse the setting. */
const WATCH_CLIENT = `select set_config('client_connection_check_interval', '${CLIENT_CHECK_MS}', true)
  where version() like '%linux%'`;

async function commit(connection: Connection): Promise<void> {
  connection.throwIfLost();
  const { command } = await connection.query("commit").catch((error: unknown) => {
    const isInDoubt = error instanceof PostgresError && ["outage", "timeout"].includes(error.kind);
    throw isInDoubt ? new UnknownOutcomeError(error) : error;
  });
  if (command !== "COMMIT") {
    throw new PostgresError("statement", "The transaction went on after a statement had failed");
  }
}

/** Creates the handle. Nothing is contacted until its first use. */
export function createDatabase(options: DatabaseOptions): Database {
  const pool = createConnectionPool(options);
  const begin = `${beginText(options)};${WATCH_CLIENT}`;

  return {
    address: pool.address,
    async read<Row extends pg.QueryResultRow>(
      text: string,
      values: readonly unknown[],
      signal = new AbortController().signal,
    ) {
      const { query, release } = await pool.acquire(signal);
      const steps = [
        query(`${begin};set transaction read only`),
        query<Row>(text, values),
        query("rollback"),
      ] as const;
      await Promise.allSettled(steps);
      release();
      await steps[0];
      return steps[1];
    },
    async transaction(work, signal = new AbortController().signal) {
      const connection = await pool.acquire(signal);
      try {
        await connection.query(`${begin};${COMMIT_SYNCHRONOUSLY}`);
        const result = await work(connection.query);
        await commit(connection);
        return result;
      } catch (error) {
        // If this fails too, the connection is closed, which rolls back as well.
        await Promise.allSettled([connection.query("rollback")]);
        throw error;
      } finally {
        connection.release();
      }
    },
    close: pool.close,
  };
}
