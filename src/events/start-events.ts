import type { EventSettings } from "../config/sections/events.js";
import { describeError } from "../errors/describe-error.js";
import { releaseLeases } from "../ledger/events/cursors.js";
import type { MemoryUseCases } from "../memory/use-cases.js";
import { EVENT_TYPES, takesType } from "../spi/event-types.js";
import type { EventConsumer } from "./consumer.js";
import { startDeliveryWorker } from "./delivery-worker.js";
import type { EventDependencies } from "./dependencies.js";
import { createEventNotes, type EventNotes } from "./event-notes.js";
import { registerConsumers, startRetention } from "./retention.js";
import { watchStreamHeads } from "./stream-heads.js";
import { createWatchEvents } from "./watch-events.js";

export interface EventOptions extends EventDependencies {
  readonly settings: EventSettings;
  readonly consumers: readonly EventConsumer[];
  /** The name under which a bank's noisy agent is reported. */
  readonly alertHookOf: (bankId: string) => Promise<string>;
}

/** Closing it stops delivery and closes the consumers' sinks. What is undelivered stays in the ledger. */
export interface RunningEvents extends EventNotes, Pick<MemoryUseCases, "watchEvents"> {}

/** Starts delivery and retention. It must come before any write, so that consumers miss none. */
export async function startEvents(options: EventOptions): Promise<RunningEvents> {
  const { ledger, logger, settings, consumers } = options;
  await registerConsumers(options, consumers);
  if (!ledger.isShared && consumers.length > 0) {
    await ledger.write(releaseLeases);
  }
  const isWanted = (type: string): boolean =>
    settings.record.some((listed) => listed === type) ||
    consumers.some(({ eventTypes }) => takesType(eventTypes, type));
  const notes = createEventNotes(options, isWanted);
  const heads = watchStreamHeads(options);
  const workers = consumers.map((consumer) => startDeliveryWorker(options, consumer));
  const jobs = [notes, heads, startRetention(options, settings, consumers), ...workers];

  async function closeSink({ name, sink }: EventConsumer): Promise<void> {
    await sink.close().catch((error: unknown) => {
      logger.warn({ consumer: name, cause: describeError(error) }, "A sink did not close cleanly");
    });
  }

  return {
    ...notes,
    watchEvents: createWatchEvents({
      ledger,
      heads,
      maxWatchers: settings.max_watchers,
      isRecorded: (type) => takesType([], type) || isWanted(type),
      typesOf: async (bankId) => [...new Set([...EVENT_TYPES, await options.alertHookOf(bankId)])],
    }),
    async close() {
      await Promise.all(jobs.map((job) => job.close()));
      await Promise.all(consumers.map(closeSink));
    },
  };
}
