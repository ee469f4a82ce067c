import type { Config } from "../../config/schema.js";
import { typesOfHook } from "../../config/sections/check-hooks.js";
import type { HttpClient } from "../../spi/outbound.js";
import type { Logger } from "../../telemetry/logger.js";
import type { EventConsumer } from "../consumer.js";
import { createLogSink } from "./log-hook.js";
import { createWebhookSink } from "./webhook.js";

/** Banks that one replica delivers to one endpoint at a time. A bank's own events go one by one. */
const WEBHOOK_CONCURRENCY = 8;

/** Writing a line cannot fail, so many banks may share a claim. */
const LOG_BATCH_SIZE = 100;

/** A consumer for each of `hooks`, with cursors of its own. */
export function createHookConsumers(
  config: Config,
  http: HttpClient,
  logger: Logger,
): EventConsumer[] {
  return Object.entries(config.hooks).flatMap(([key, hooks]) =>
    hooks.map((hook, index): EventConsumer => {
      const shared = {
        name: `hook:${key}:${hook.name ?? index}`,
        eventTypes: typesOfHook(config, key),
        banks: hook.banks,
        includeContent: hook.include_content,
        batchDelayMs: 0,
      };
      if (hook.type === "log") {
        return { ...shared, sink: createLogSink(hook, logger), batchSize: LOG_BATCH_SIZE };
      }
      return {
        ...shared,
        sink: createWebhookSink(hook, http),
        batchSize: 1,
        timeoutMs: hook.timeout_ms,
        concurrency: WEBHOOK_CONCURRENCY,
        retry: { count: hook.retry_count, delayMs: hook.retry_delay_ms },
      };
    }),
  );
}
