import type { Authenticator } from "../access/authentication/authenticator.js";
import type { Config } from "../config/schema.js";
import type { Metrics } from "../metrics/create-metrics.js";
import { createBankNameGuard } from "../server/guards/bank-names.js";
import type { MetricsEndpoint } from "../server/metrics-route.js";
import type { Logger } from "../telemetry/logger.js";
import type { RunningMemory } from "./start-memory.js";

/** Undefined when metrics are off, in which case prom-client is never loaded. */
export async function chooseMetrics(config: Config, logger: Logger): Promise<Metrics | undefined> {
  if (!config.observability.prometheus_enabled) {
    return undefined;
  }
  const { createMetrics } = await import("../metrics/create-metrics.js");
  return createMetrics(config.observability.prometheus_max_banks, logger);
}

/** What the server needs to answer at /metrics. */
export function openMetricsEndpoint(
  metrics: Metrics,
  config: Config,
  { ledgerSources, mayListBanks }: RunningMemory,
  authenticator: Authenticator,
): MetricsEndpoint {
  return {
    scrape: metrics.startScraping(ledgerSources),
    maySeeBankNames: createBankNameGuard({ config, authenticator, mayListBanks }),
  };
}
