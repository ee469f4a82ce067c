import type { Config } from "../config/schema.js";
import type { EventConsumer } from "../events/consumer.js";
import type { Logger } from "../telemetry/logger.js";
import type { EngineProviders, Providers } from "./providers.js";

/** All that the configuration sends events to. Delivery owns their sinks from then on. */
export async function openEventConsumers(
  _config: Config,
  providers: Providers | EngineProviders,
  _logger: Logger,
): Promise<EventConsumer[]> {
  const consumers: EventConsumer[] = [];
  consumers.push(...providers.exportSinks.map((sink) => sink.start()));
  return consumers;
}
