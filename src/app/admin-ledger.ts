import { join } from "node:path";
import type { Config } from "../config/schema.js";
import { StartupError } from "../errors/startup-error.js";
import { inspectSqliteLedger } from "../ledger/sqlite/inspect-sqlite-ledger.js";

/** Another process, presumably a server, has the SQLite ledger to itself. */
export class LedgerHeldError extends StartupError {}

/**
 * Returns a configuration under which opening the ledger neither creates nor migrates it. Throws a
 * `StartupError` where that would be needed.
 */
export function requireExistingLedger(config: Config): Config {
  if (config.database_url !== undefined) {
    return { ...config, database_config: { ...config.database_config, migrate_on_start: false } };
  }
  const named = config.vector_store_config.db_path;
  const path = typeof named === "string" ? named : join(config.data_dir, "astrocyte.db");
  switch (inspectSqliteLedger(path)) {
    case "absent":
      throw new StartupError(`There is no ledger at ${path}. \`astrocyte serve\` creates one.`);
    case "outdated":
      throw new StartupError(
        `The ledger at ${path} has an earlier format. Run \`astrocyte migrate\`.`,
      );
    case "held":
      throw new LedgerHeldError(`Another process is using the ledger at ${path}.`);
    case "current":
      return config;
  }
}
