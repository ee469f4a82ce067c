import { Command } from "commander";
import { parseName } from "../options/flag-values.js";
import { print, printJson, printWarning } from "../output/terminal.js";
import { counted } from "../output/wording.js";

interface MigrateOptions {
  readonly config?: string;
  readonly dataDir?: string;
  readonly json?: boolean;
}

async function migrate({ config: file, dataDir, json }: MigrateOptions): Promise<void> {
  const { loadConfig } = await import("../../config/load-config.js");
  const { migrateLedger } = await import("../../app/open-ledger.js");
  const { createLogger } = await import("../../telemetry/logger.js");
  const { config, warnings } = loadConfig({ file, env: process.env, overrides: { dataDir } });
  for (const warning of warnings) {
    printWarning(warning);
  }
  const { log_level: level, log_format: format } = config.observability;
  const { formatVersion, applied } = await migrateLedger(config, createLogger({ level, format }));
  if (json) {
    printJson({ format_version: formatVersion, applied });
  } else {
    print(
      `Applied ${counted(applied, "migration")}. The ledger has format version ${formatVersion}.`,
    );
  }
}

/** `astrocyte migrate`: brings the ledger to this release's format, without serving. */
export function createMigrateCommand(): Command {
  return new Command("migrate")
    .description("Bring the ledger to this release's format, without serving")
    .option("--config <file>", "a YAML file (default: ./astrocyte.yaml, if there is one)")
    .option("--data-dir <folder>", "where memories are kept (default: .astrocyte)", parseName)
    .option("--json", "print the result as JSON")
    .action(migrate);
}
