import { createAuthenticator } from "../access/authentication/authenticator.js";
import { createTokenAuthenticator } from "../access/authentication/tokens/token-authenticator.js";
import type { Config } from "../config/schema.js";
import { createBreakerEvents } from "../events/breaker-events.js";
import { createIngest } from "../ingest/create-ingest.js";
import { createAccessLog } from "../server/access-log.js";
import { startServer } from "../server/start-server.js";
import { loadTlsCredentials } from "../server/tls/credentials.js";
import type { Tracing } from "../telemetry/otel/start-sdk.js";
import { checkExposure } from "./check-exposure.js";
import { checkSources } from "./check-sources.js";
import { chooseMetrics, openMetricsEndpoint } from "./metrics.js";
import { openProviders, type ProviderContext, type Providers } from "./providers.js";
import { startMemory } from "./start-memory.js";
import { chooseCollector, startTracing, traceProviders } from "./tracing.js";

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

/** Starts the whole service. Throws a `StartupError` for what an operator can fix. */
export async function startService(config: Config, options: ServiceOptions): Promise<Service> {
  const { logger, now = Date.now } = options;
  await checkExposure(config, logger);
  const tls = config.tls && (await loadTlsCredentials(config.tls, logger));
  const secureContexts = checkSources(config);
  const collector = chooseCollector(config);
  const metrics = await chooseMetrics(config, logger);
  const breakerEvents = createBreakerEvents(metrics?.breakerWatcher);
  const opened = await openProviders(config, {
    ...options,
    breakerWatcher: breakerEvents.watcher,
  });
  const adapted = "engine" in opened ? opened : (options.adaptProviders?.(opened) ?? opened);
  const providers = collector === undefined ? adapted : traceProviders(adapted);
  const memory = await startMemory(config, providers, {
    logger,
    now,
    operationListeners: metrics && [metrics.onOperation],
    detectionListeners: metrics && [metrics.onDetection],
    onExpired: metrics?.onExpired,
  });
  breakerEvents.sendTo(memory.noteEvent);
  let tracing: Tracing | undefined;
  try {
    const { ledger, outbound } = providers;
    tracing = collector && (await startTracing(collector, outbound, logger));
    const tokens = createTokenAuthenticator({ config, ledger, outbound, logger, now });
    const authenticator = createAuthenticator(config, tokens);
    const accessLog = createAccessLog(logger, config.observability.log_format);
    const ingest = createIngest({
      settings: config.sources,
      secureContexts,
      memory: memory.useCases,
      authorize: memory.authorize,
      ledger,
      http: outbound,
      logger,
      now,
    });
    const server = await startServer({
      host: config.deployment.host,
      port: config.deployment.port,
      tls,
      authenticator,
      guards: config.deployment,
      now,
      shutdownGraceMs: config.deployment.shutdown_grace_seconds * 1000,
      memory: memory.useCases,
      admin: memory.admin,
      mcp: config.mcp,
      requestListeners: metrics === undefined ? [accessLog] : [accessLog, metrics.onRequest],
      metrics: metrics && openMetricsEndpoint(metrics, config, memory, authenticator),
      healthChecks: memory.healthChecks,
      sourceStates: ingest.sourceStates,
      ingestRoutes: ingest.createRoutes,
      logger,
    });
    const sources = ingest.start();
    return {
      url: server.url,
      async close() {
        await Promise.all([server.close(), sources.close()]);
        await tracing?.close();
        await memory.close();
      },
    };
  } catch (error) {
    await tracing?.close();
    await memory.close();
    throw error;
  }
}
