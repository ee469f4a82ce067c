import { createRequire } from "node:module";
import { Command } from "commander";
import { createAuditCommand } from "./commands/audit.js";
import { createBackupCommand } from "./commands/backup.js";
import { createBanksCommand } from "./commands/banks.js";
import { createCertsCommand } from "./commands/certs.js";
import { createConformanceCommand } from "./commands/conformance.js";
import { createDeriveCommand } from "./commands/derive.js";
import { createDoctorCommand } from "./commands/doctor.js";
import { createDownloadModelCommand } from "./commands/download-model.js";
import { createEvalCommand } from "./commands/eval.js";
import { createEventsCommand } from "./commands/events.js";
import { createExportCommand } from "./commands/export.js";
import { createForgetCommand } from "./commands/forget.js";
import { createGrantsCommand } from "./commands/grants.js";
import { createHealthCommand } from "./commands/health.js";
import { createHoldsCommand } from "./commands/holds.js";
import { createImportCommand } from "./commands/import.js";
import { createJobsCommand } from "./commands/jobs.js";
import { createKeysCommand } from "./commands/keys.js";
import { createLifecycleCommand } from "./commands/lifecycle.js";
import { createMcpCommand } from "./commands/mcp.js";
import { createMigrateCommand } from "./commands/migrate.js";
import { createProbeCommand } from "./commands/probe.js";
import { createProvidersCommand } from "./commands/providers.js";
import { createRecallCommand } from "./commands/recall.js";
import { createReflectCommand } from "./commands/reflect.js";
import { createReindexCommand } from "./commands/reindex.js";
import { createRetainCommand } from "./commands/retain.js";
import { createServeCommand } from "./commands/serve.js";

// Importing JSON as a module prints an experimental warning on some supported versions of Node.
const manifest: { version: string; description: string } = createRequire(import.meta.url)(
  "#package",
);

/** The `astrocyte` program with all its commands. */
export function createProgram(): Command {
  return new Command("astrocyte")
    .description(manifest.description)
    .version(manifest.version)
    .addCommand(createServeCommand())
    .addCommand(createMcpCommand())
    .addCommand(createRetainCommand())
    .addCommand(createRecallCommand())
    .addCommand(createReflectCommand())
    .addCommand(createForgetCommand())
    .addCommand(createBanksCommand())
    .addCommand(createExportCommand())
    .addCommand(createImportCommand())
    .addCommand(createBackupCommand())
    .addCommand(createHealthCommand())
    .addCommand(createGrantsCommand())
    .addCommand(createCertsCommand())
    .addCommand(createKeysCommand())
    .addCommand(createHoldsCommand())
    .addCommand(createLifecycleCommand())
    .addCommand(createAuditCommand())
    .addCommand(createEventsCommand())
    .addCommand(createJobsCommand())
    .addCommand(createDeriveCommand())
    .addCommand(createProvidersCommand())
    .addCommand(createDoctorCommand())
    .addCommand(createReindexCommand())
    .addCommand(createMigrateCommand())
    .addCommand(createProbeCommand())
    .addCommand(createDownloadModelCommand())
    .addCommand(createConformanceCommand())
    .addCommand(createEvalCommand());
}
