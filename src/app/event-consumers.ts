import type { Config } from "../config/schema.js";
import type { EventConsumer } from "../events/consumer.js";
import { createHookConsumers } from "../events/hooks/hook-consumers.js";
import type { Logger } from "../telemetry/logger.js";
import type { EngineProviders, Providers } from "./providers.js";

/** All that the configuration sends events to. Delivery owns their sinks from then on. */
export async function openEventConsumers(
  config: Config,
  providers: Providers | EngineProviders,
  logger: Logger,
): Promise<EventConsumer[]> {
  const consumers = createHookConsumers(config, providers.outbound, logger);
  consumers.push(...providers.exportSinks.map((sink) => sink.start()));
  return consumers;
}
