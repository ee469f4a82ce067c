import type { Config } from "../config/schema.js";
import { StartupError } from "../errors/startup-error.js";
import { MIGRATIONS } from "../ledger/migrate.js";
import { inspectSqliteLedger } from "../ledger/sqlite/inspect-sqlite-ledger.js";
import { chooseLedger } from "./open-ledger.js";

/** Another process, presumably a server, has the SQLite ledger to itself. */
export class LedgerHeldError extends StartupError {}

/** The format of a SQLite ledger. Throws a `StartupError` if there is none, or it is in use. */
export function inspectUnheldLedger(path: string): number {
  const format = inspectSqliteLedger(path);
  if (format === "absent") {
    throw new StartupError(`There is no ledger at ${path}. \`astrocyte serve\` creates one.`);
  }
  if (format === "held") {
    throw new LedgerHeldError(`Another process is using the ledger at ${path}.`);
  }
  return format;
}

/**
 * Returns a configuration under which opening the ledger neither creates nor migrates it. Throws a
 * `StartupError` where that would be needed.
 */
export function requireExistingLedger(config: Config): Config {
  const choice = chooseLedger(config);
  if (!("path" in choice)) {
    return { ...config, database_config: { ...config.database_config, migrate_on_start: false } };
  }
  const { path } = choice;
  if (inspectUnheldLedger(path) < MIGRATIONS.length) {
    throw new StartupError(
      `The ledger at ${path} has an earlier format. Run \`astrocyte migrate\`.`,
    );
  }
  return config;
}
