import { ExponentialBackoff, handleType, retry } from "cockatiel";
import { describeError } from "../../errors/describe-error.js";
import { unavailable } from "../../errors/service-error.js";
import { StartupError } from "../../errors/startup-error.js";
import { createDatabase, type Database } from "../../postgres/database.js";
import {
  type FailureKind,
  PostgresError,
  UnknownOutcomeError,
} from "../../postgres/postgres-error.js";
import type { Logger } from "../../telemetry/logger.js";
import type { Ledger } from "../ledger.js";
import { readLedgerId } from "../ledger-id.js";
import type { PostgresLedgerOptions } from "./options.js";
import { PLANNER_SETTINGS } from "./planner.js";
import { createSession } from "./postgres-session.js";
import { prepareLedger } from "./prepare-ledger.js";

/** A timeout is not among them: it has used up all the time that the caller was to wait. */
const RETRIED: readonly FailureKind[] = ["outage", "conflict"];
const UNAVAILABLE: readonly FailureKind[] = [...RETRIED, "timeout"];

/** A caller is waiting, and what a retry can mend, it mends quickly. */
const BACKOFF = { initialDelay: 25, maxDelay: 500 };

function connect({ url, poolSize, timeoutMs }: PostgresLedgerOptions): Database {
  const limits = { timeoutMs, statementTimeoutMs: timeoutMs };
  return createDatabase({ url, poolSize, ...limits, settings: PLANNER_SETTINGS });
}

function translateError(error: unknown): never {
  const isUnavailable =
    error instanceof UnknownOutcomeError ||
    (error instanceof PostgresError && UNAVAILABLE.includes(error.kind));
  throw isUnavailable ? unavailable("The ledger", error) : error;
}

function toStartupError(error: unknown, { address }: Database): StartupError {
  if (error instanceof StartupError) {
    return error;
  }
  return new StartupError(`Cannot open the ledger at ${address}: ${describeError(error)}.`);
}

function createLedger(database: Database, maxRetries: number): Omit<Ledger, "id"> {
  const retries = retry(
    handleType(PostgresError, (error) => RETRIED.includes(error.kind)),
    { maxAttempts: maxRetries, backoff: new ExponentialBackoff(BACKOFF) },
  );
  const reader = createSession((text, values = []) =>
    retries.execute(() => database.read(text, values)),
  );
  return {
    isShared: true,
    read: (work) => work(reader).catch(translateError),
    write: (work) =>
      retries
        .execute(() => database.transaction((query) => work(createSession(query))))
        .catch(translateError),
    async eraseResidue() {
      // No SQL overwrites a deleted row. VACUUM only frees its space, and autovacuum sees to that.
    },
    close: database.close,
  };
}

/** Opens the ledger in a PostgreSQL database, which other replicas may be opening too. */
export async function openPostgresLedger(
  options: PostgresLedgerOptions,
  logger: Logger,
): Promise<Ledger> {
  const database = connect(options);
  try {
    await prepareLedger(database, options, logger);
    const ledger = createLedger(database, options.maxRetries);
    return { ...ledger, id: await ledger.read(readLedgerId) };
  } catch (error) {
    await database.close();
    throw toStartupError(error, database);
  }
}

/** Runs the pending migrations, whatever `migrateOnStart` says, and returns how many. */
export async function migratePostgresLedger(
  options: PostgresLedgerOptions,
  logger: Logger,
): Promise<number> {
  const database = connect(options);
  try {
    return await prepareLedger(database, { ...options, migrateOnStart: true }, logger);
  } catch (error) {
    throw toStartupError(error, database);
  } finally {
    await database.close();
  }
}
