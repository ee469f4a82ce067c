import type { QueryResultRow } from "pg";
import { createDatabase, type Database, type DatabaseOptions } from "../../postgres/database.js";
import { PostgresError } from "../../postgres/postgres-error.js";
import { RejectedError } from "../../spi/index-store.js";
import type { PostgresStoreOptions } from "./options.js";

/** The host times each call. This frees what it leaves behind: a connect, or a frozen replica's locks. */
const BACKSTOP_MS = 30_000;

function translateError(error: unknown): never {
  if (error instanceof PostgresError && error.kind === "data") {
    throw new RejectedError("PostgreSQL refused the data", { cause: error });
  }
  throw error;
}

/** The database of a store, whose refusals of data are `RejectedError`s. */
export function createStoreDatabase(
  options: PostgresStoreOptions,
  settings: DatabaseOptions["settings"] = {},
): Database {
  const database = createDatabase({
    url: options.connection_url,
    poolSize: options.pool_size,
    timeoutMs: BACKSTOP_MS,
    // A scan that stops at its limit looks cheap to the planner, but would read every bank.
    settings: { enable_seqscan: "off", max_parallel_workers_per_gather: 0, ...settings },
  });
  return {
    ...database,
    read: <Row extends QueryResultRow>(
      text: string,
      values: readonly unknown[],
      signal?: AbortSignal,
    ) => database.read<Row>(text, values, signal).catch(translateError),
    transaction: (work, signal) => database.transaction(work, signal).catch(translateError),
  };
}
