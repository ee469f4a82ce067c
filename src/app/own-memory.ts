import type { Config } from "../config/schema.js";
import { StartupError } from "../errors/startup-error.js";
import { inspectSqliteLedger } from "../ledger/sqlite/inspect-sqlite-ledger.js";
import { LedgerHeldError } from "./admin-ledger.js";
import { chooseLedger } from "./open-ledger.js";
import { openProviders, type ProviderContext } from "./providers.js";
import { type RunningMemory, startMemory } from "./start-memory.js";

function explainFailure(error: unknown, config: Config): never {
  const choice = chooseLedger(config);
  const mayBeHeld = error instanceof StartupError && "path" in choice;
  if (mayBeHeld && inspectSqliteLedger(choice.path) === "held") {
    throw new LedgerHeldError(`Another process is using the ledger at ${choice.path}.`);
  }
  throw error;
}

/** Starts the service with no port. Throws a `StartupError`, which may be a `LedgerHeldError`. */
export async function startOwnMemory(
  config: Config,
  context: ProviderContext,
): Promise<RunningMemory> {
  const providers = await openProviders(config, context).catch((error: unknown) =>
    explainFailure(error, config),
  );
  return startMemory(config, providers, { logger: context.logger, now: Date.now });
}
