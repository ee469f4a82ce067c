import type { Outbound, TransportProvider, TransportSettings } from "../spi/outbound.js";
import type { Logger } from "../telemetry/logger.js";
import { checkSettings } from "./check-settings.js";
import { type Environment, readEnvironment } from "./environment.js";
import { followProvider } from "./follow-provider.js";
import { createHttpClient } from "./http-client.js";
import { planRoutes, type RoutePlan } from "./route-plan.js";

/** Leaves everything to the environment. */
export const NO_SETTINGS: TransportSettings = {
  proxyUrl: "",
  noProxy: [],
  proxyHeaders: {},
  caPem: "",
  headers: {},
  headerHosts: [],
};

export interface OutboundOptions {
  readonly env: Environment;
  readonly logger: Logger;
  /** Fixed settings, or where to ask for them. */
  readonly transport?: TransportSettings | TransportProvider;
  /** Whether requests for this machine go to the proxy too. */
  readonly proxiesLoopback?: boolean;
  readonly now?: () => number;
  /** How long requests wait for a provider's new settings. */
  readonly refreshWaitMs?: number;
}

/**
 * Creates the factory of all outbound HTTP clients, and contacts nothing. Throws an `OutboundError`
 * for fixed settings that cannot be used.
 */
export function createOutbound(options: OutboundOptions): Outbound {
  const { logger, transport = NO_SETTINGS, proxiesLoopback = false } = options;
  const { now = () => performance.now(), refreshWaitMs } = options;
  const ambient = readEnvironment(options.env, logger);
  const lifetime = new AbortController();

  function toPlan(settings: TransportSettings): RoutePlan {
    return planRoutes(checkSettings(settings), ambient, proxiesLoopback);
  }

  function followTransport(): () => Promise<RoutePlan> {
    if ("getTransport" in transport) {
      const { signal } = lifetime;
      return followProvider({ provider: transport, toPlan, logger, now, refreshWaitMs, signal });
    }
    const plan = toPlan(transport);
    return async () => plan;
  }

  const currentPlan = followTransport();
  const shared = createHttpClient(currentPlan);
  return {
    ...shared,
    createClient: (tls) => createHttpClient(currentPlan, tls),
    close() {
      lifetime.abort();
      return shared.close();
    },
  };
}
