import { createAuthenticator } from "../access/authentication/authenticator.js";
import { createTokenAuthenticator } from "../access/authentication/tokens/token-authenticator.js";
import type { Config } from "../config/schema.js";
import { findBank } from "../ledger/banks.js";
import type { Ledger } from "../ledger/ledger.js";
import { startServer } from "../server/start-server.js";
import { loadTlsCredentials } from "../server/tls/credentials.js";
import { checkExposure } from "./check-exposure.js";
import { areRequiredPluginsUp } from "./plugin-health.js";
import { openProviders, type ProviderContext, type Providers } from "./providers.js";
import { startMemory } from "./start-memory.js";

export interface ServiceOptions extends ProviderContext {
  readonly now?: () => number;
  /** Wraps or replaces the storage tier's providers, as tests do to inject faults. */
  readonly adaptProviders?: (providers: Providers) => Providers;
}

export interface Service {
  readonly url: string;
  /** Drains calls within the configured grace, then closes everything. */
  close(): Promise<void>;
}

function isLedgerUp(ledger: Ledger): Promise<boolean> {
  return ledger
    .read((session) => findBank(session, ""))
    .then(
      () => true,
      () => false,
    );
}

/** The service can answer while its ledger and required plugins can. The rest only degrade it. */
async function isReady({
  ledger,
  plugins,
}: Pick<Providers, "ledger" | "plugins">): Promise<boolean> {
  const answers = await Promise.all([isLedgerUp(ledger), areRequiredPluginsUp(plugins.uses)]);
  return answers.every(Boolean);
}

/** Starts the whole service. Throws a `StartupError` for what an operator can fix. */
export async function startService(config: Config, options: ServiceOptions): Promise<Service> {
  const { logger, now = Date.now } = options;
  await checkExposure(config, logger);
  const tls = config.tls && (await loadTlsCredentials(config.tls, logger));
  const opened = await openProviders(config, options);
  const providers = "engine" in opened ? opened : (options.adaptProviders?.(opened) ?? opened);
  const memory = await startMemory(config, providers, { logger, now });
  try {
    const { ledger, outbound } = providers;
    const tokens = createTokenAuthenticator({ config, ledger, outbound, logger, now });
    const server = await startServer({
      host: config.deployment.host,
      port: config.deployment.port,
      tls,
      authenticator: createAuthenticator(config, tokens),
      guards: config.deployment,
      now,
      shutdownGraceMs: config.deployment.shutdown_grace_seconds * 1000,
      memory: memory.useCases,
      admin: memory.admin,
      checkHealth: () => isReady(providers),
      logger,
    });
    return {
      url: server.url,
      async close() {
        await server.close();
        await memory.close();
      },
    };
  } catch (error) {
    await memory.close();
    throw error;
  }
}
