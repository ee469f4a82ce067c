import type { DependencyCheck, DiagnoseRequest } from "../../gen/astrocyte/v1/admin_service_pb.js";
import { diagnose } from "../admin/diagnose.js";
import { toCheck } from "../admin/probe.js";
import type { Config } from "../config/schema.js";
import { StartupError } from "../errors/startup-error.js";
import type { Call } from "../memory/use-cases.js";
import { createPolicies } from "../policy/policies.js";
import { LedgerHeldError, requireExistingLedger } from "./admin-ledger.js";
import { openLedger } from "./open-ledger.js";
import { createPlugins } from "./plugins.js";
import {
  type EngineProviders,
  openProviders,
  type ProviderContext,
  type Providers,
} from "./providers.js";
import { listProvidersInUse } from "./providers-in-use.js";
import { chooseStores } from "./stores.js";
import { createTier } from "./tier.js";

const LEDGER_REMEDY =
  "Check data_dir or database_url, and that the database is running. The other checks need it.";

/** The finding for settings that could not be loaded or used. */
export function toConfigurationProblem(error: unknown): DependencyCheck {
  if (!(error instanceof StartupError) || error instanceof LedgerHeldError) {
    throw error;
  }
  const remedy = "Correct the settings, which docs/configuration.md describes.";
  return toCheck("configuration", { problem: error.message, remedy });
}

async function findLedgerProblem(
  config: Config,
  context: ProviderContext,
): Promise<DependencyCheck | undefined> {
  try {
    const ledger = await openLedger(requireExistingLedger(config), context.logger);
    await ledger.close();
    return undefined;
  } catch (error) {
    if (!(error instanceof StartupError) || error instanceof LedgerHeldError) {
      throw error;
    }
    return toCheck("ledger", { problem: error.message, remedy: LEDGER_REMEDY });
  }
}

async function observe(
  config: Config,
  providers: Providers | EngineProviders,
  { logger }: ProviderContext,
  request: DiagnoseRequest,
  call: Call,
): Promise<DependencyCheck[]> {
  const { ledger, llm } = providers;
  const now = Date.now;
  const policies = createPolicies({ config, ledger });
  const tier = createTier(config, providers, { policies, learning: config, logger, now });
  const { models, targets } = tier;
  try {
    await models?.start();
    const inUse = listProvidersInUse(config, providers, models);
    const dependencies = { ledger, targets, models, llm, inUse, logger, now };
    const { checks } = await diagnose(dependencies, request, call);
    return checks;
  } finally {
    await tier.close();
    await providers.outbound.close();
    await providers.plugins.close();
    await ledger.close();
  }
}

/**
 * Diagnoses from this process, with no worker or monitor, so that nothing is mended before it is
 * seen. Throws a `LedgerHeldError` if a server has the ledger. Other failures are findings.
 */
export async function diagnoseHere(
  config: Config,
  context: ProviderContext,
  request: DiagnoseRequest,
  call: Call,
): Promise<DependencyCheck[]> {
  try {
    const plugins = createPlugins(config, context.logger);
    await chooseStores(config, plugins, context.logger).finally(() => plugins.close());
    const ledgerProblem = await findLedgerProblem(config, context);
    if (ledgerProblem !== undefined) {
      return [ledgerProblem];
    }
    const providers = await openProviders(requireExistingLedger(config), context);
    return [
      toCheck("configuration", {}),
      ...(await observe(config, providers, context, request, call)),
    ];
  } catch (error) {
    return [toConfigurationProblem(error)];
  }
}
