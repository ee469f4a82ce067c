import type { EventSettings } from "../config/sections/events.js";
import { type BackgroundJob, repeat } from "../jobs/repeat.js";
import { registerConsumer, retireConsumers } from "../ledger/events/consumers.js";
import { findOldStreams, pruneStream, type StreamAge } from "../ledger/events/prune.js";
import { DAY_MS, MINUTE_MS } from "../text/calendar.js";
import type { EventConsumer } from "./consumer.js";
import type { EventDependencies } from "./dependencies.js";

/** Short beside a retention that is counted in days. */
const INTERVAL_MS = 10 * MINUTE_MS;
const PAGE_SIZE = 200;

/** Notes in the ledger that these consumers are configured. */
export async function registerConsumers(
  { ledger, now }: EventDependencies,
  consumers: readonly EventConsumer[],
): Promise<void> {
  for (const { name, eventTypes } of consumers) {
    await ledger.write((session) => registerConsumer(session, name, eventTypes, now()));
  }
}

async function prune(
  { ledger, logger, now }: EventDependencies,
  settings: EventSettings,
  signal: AbortSignal,
): Promise<void> {
  const keepSince = now() - settings.retention_days * DAY_MS;
  const holdSince = now() - settings.undelivered_days * DAY_MS;
  for (const consumer of await ledger.write((session) => retireConsumers(session, holdSince))) {
    logger.warn(
      { consumer },
      "A consumer of events is no longer configured, and its backlog was dropped",
    );
  }
  let page: StreamAge[] = [];
  do {
    const after = page.at(-1);
    page = await ledger.read((session) => findOldStreams(session, keepSince, after, PAGE_SIZE));
    for (const { bank_id } of page) {
      await pruneStream(ledger, bank_id, { keepSince, holdSince }, signal, (loss) =>
        logger.error(
          { ...loss, bank_id },
          "Events were dropped undelivered, after events.undelivered_days",
        ),
      );
    }
  } while (page.length === PAGE_SIZE && !signal.aborted);
}

/** Deletes old events. Any number of replicas may do so at once. */
export function startRetention(
  dependencies: EventDependencies,
  settings: EventSettings,
  consumers: readonly EventConsumer[],
): BackgroundJob {
  async function step(signal: AbortSignal): Promise<number> {
    await registerConsumers(dependencies, consumers);
    await prune(dependencies, settings, signal);
    return INTERVAL_MS;
  }
  return repeat("event retention", step, dependencies.logger);
}
