import { ConstantBackoff, handleType, retry } from "cockatiel";
import { StartupError } from "../../errors/startup-error.js";
import { createDatabase, type Database } from "../../postgres/database.js";
import { PostgresError } from "../../postgres/postgres-error.js";
import type { Logger } from "../../telemetry/logger.js";
import { MIGRATIONS, migrate, refuseNewerFormat } from "../migrate.js";
import type { PostgresLedgerOptions } from "./options.js";
import { configureStatistics } from "./planner.js";
import { createSession } from "./postgres-session.js";

/** Together, about the time that a server started at the same moment takes to accept connections. */
const START_RETRIES = 8;
const START_RETRY_DELAY_MS = 500;

/** A wrong user, password or database, which waiting does not mend. */
const REFUSAL = /^(28|3D|42)/;

/** The key of the advisory lock that migrators take: "Astr" in ASCII. */
const MIGRATION_LOCK = 0x41_73_74_72;

interface ServerFacts {
  encoding: string;
  has_ledger: boolean;
}

async function greet(database: Database, logger: Logger): Promise<ServerFacts | undefined> {
  const mayBeStarting = handleType(
    PostgresError,
    (error) => error.kind === "outage" && !REFUSAL.test(error.code ?? ""),
  );
  const policy = retry(mayBeStarting, {
    maxAttempts: START_RETRIES,
    backoff: new ConstantBackoff(START_RETRY_DELAY_MS),
  });
  const { rows } = await policy.execute(({ attempt }) => {
    if (attempt === 1) {
      logger.warn({ address: database.address }, "Waiting for PostgreSQL");
    }
    return database.read<ServerFacts>(
      `select current_setting('server_encoding') as encoding,
        to_regclass('ledger_format') is not null as has_ledger`,
      [],
    );
  });
  return rows[0];
}

/** Checks that the server will do, and returns the ledger's format version. It only reads. */
async function inspect(database: Database, logger: Logger): Promise<number> {
  const facts = await greet(database, logger);
  if (facts?.encoding !== "UTF8") {
    throw new Error(`its encoding is ${facts?.encoding}. Create the database with ENCODING 'UTF8'`);
  }
  if (!facts.has_ledger) {
    return 0;
  }
  const text = "select max(version) as version from ledger_format";
  const { rows } = await database.read<{ version: number | null }>(text, []);
  return rows[0]?.version ?? 0;
}

async function migrateAlone({ url, timeoutMs }: PostgresLedgerOptions): Promise<number> {
  // A migration, and the wait for another replica's, take as long as the ledger is large.
  const database = createDatabase({ url, timeoutMs, poolSize: 1, settings: { lock_timeout: 0 } });
  try {
    return await database.transaction(async (query) => {
      await query("select pg_advisory_xact_lock($1)", [MIGRATION_LOCK]);
      const session = createSession(query);
      const applied = await migrate(session);
      if (applied > 0) {
        await configureStatistics(session);
      }
      return applied;
    });
  } finally {
    await database.close();
  }
}

/** Brings the ledger to the current format if it may, and returns how many migrations that took. */
export async function prepareLedger(
  database: Database,
  options: PostgresLedgerOptions,
  logger: Logger,
): Promise<number> {
  const found = await inspect(database, logger);
  refuseNewerFormat(found);
  if (found === MIGRATIONS.length) {
    return 0;
  }
  if (!options.migrateOnStart) {
    throw new StartupError(
      `The ledger has format version ${found}, and this release needs ${MIGRATIONS.length}. Run \`astrocyte migrate\`.`,
    );
  }
  return migrateAlone(options);
}
