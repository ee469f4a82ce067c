import { join } from "node:path";
import { z } from "zod";
import { parseSection } from "../config/parse-section.js";
import type { Config } from "../config/schema.js";
import { StartupError } from "../errors/startup-error.js";
import type { Ledger } from "../ledger/ledger.js";
import { MIGRATIONS } from "../ledger/migrate.js";
import { databaseOptionsSchema, type PostgresLedgerOptions } from "../ledger/postgres/options.js";
import { inspectSqliteLedger } from "../ledger/sqlite/inspect-sqlite-ledger.js";
import { openSqliteLedger } from "../ledger/sqlite/open-sqlite-ledger.js";
import type { Logger } from "../telemetry/logger.js";

const embeddedOptionsSchema = z.strictObject({ db_path: z.string().min(1).optional() });

type LedgerChoice = { readonly path: string } | PostgresLedgerOptions;

export interface MigrationReport {
  readonly formatVersion: number;
  readonly applied: number;
}

/** Where the configuration keeps the ledger. */
export function chooseLedger(config: Config): LedgerChoice {
  const isEmbedded = config.vector_store === "embedded" || config.vector_store === "sqlite";
  const section = isEmbedded ? config.vector_store_config : {};
  const { db_path: path } = parseSection(embeddedOptionsSchema, section, "vector_store_config");
  if (config.database_url === undefined) {
    if (Object.keys(config.database_config).length > 0) {
      throw new StartupError("database_config has no effect until database_url is set");
    }
    return { path: path ?? join(config.data_dir, "astrocyte.db") };
  }
  if (path !== undefined) {
    throw new StartupError(
      "vector_store_config.db_path and database_url each name a ledger. Remove one of them.",
    );
  }
  const options = parseSection(databaseOptionsSchema, config.database_config, "database_config");
  return {
    url: config.database_url,
    poolSize: options.pool_size,
    migrateOnStart: options.migrate_on_start,
    timeoutMs: config.escalation.timeout_seconds * 1000,
    maxRetries: config.escalation.max_retries,
  };
}

/** Opens the ledger that the configuration names: PostgreSQL with a `database_url`, or else SQLite. */
export async function openLedger(config: Config, logger: Logger): Promise<Ledger> {
  const choice = chooseLedger(config);
  if ("path" in choice) {
    return openSqliteLedger(choice.path, logger);
  }
  const { openPostgresLedger } = await import("../ledger/postgres/open-postgres-ledger.js");
  return openPostgresLedger(choice, logger);
}

/** Runs the ledger's pending migrations and nothing else, whatever `migrate_on_start` says. */
export async function migrateLedger(config: Config, logger: Logger): Promise<MigrationReport> {
  const choice = chooseLedger(config);
  const formatVersion = MIGRATIONS.length;
  if ("path" in choice) {
    const format = inspectSqliteLedger(choice.path);
    const found = typeof format === "number" ? format : 0;
    const ledger = await openSqliteLedger(choice.path, logger);
    await ledger.close();
    return { formatVersion, applied: formatVersion - found };
  }
  const { migratePostgresLedger } = await import("../ledger/postgres/open-postgres-ledger.js");
  return { formatVersion, applied: await migratePostgresLedger(choice, logger) };
}
