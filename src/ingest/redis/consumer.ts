import type { SecureContext } from "node:tls";
import type { StreamSettings } from "../../config/sections/sources.js";
import type { Intake } from "../intake.js";
import { toSetback } from "../setback.js";
import type { Source } from "../source.js";
import { connect } from "./connection.js";
import { type Entry, type Group, joinGroup } from "./group.js";
import { settleEntries } from "./settle-entries.js";

/** A dropped connection is mostly back at once, and an outage should not be asked after too often. */
const FIRST_RETRY_MS = 250;
const LONGEST_RETRY_MS = 30_000;

/** A backlog changes with every batch, which is more than a log needs. */
const LAG_LOG_MS = 30_000;

export interface ConsumerOptions {
  readonly intake: Intake;
  readonly secureContext: SecureContext | undefined;
  readonly now: () => number;
}

/** One step of a stream source, for `repeat`. Its signal closes the connection. */
export function createConsumer(
  source: Source<StreamSettings>,
  { intake, secureContext, now }: ConsumerOptions,
): (signal: AbortSignal) => Promise<number> {
  const { server, consumer = `astrocyte-${source.id}` } = source.settings;
  let group: Group | undefined;
  let mayHavePending = true;
  let failures = 0;
  let lagLoggedAt = Number.NEGATIVE_INFINITY;

  /** Older entries come first, and no new ones are taken while any of this consumer's wait. */
  async function readNext(joined: Group): Promise<Entry[]> {
    if (mayHavePending) {
      const pending = await joined.readPending();
      mayHavePending = pending.length > 0;
      return pending;
    }
    const { claimed, deletedIds } = await joined.reclaim();
    if (deletedIds.length > 0) {
      const message = "Pending entries were deleted from the stream, perhaps before being stored";
      source.log("warn", "entries_deleted", message, { entry_ids: deletedIds });
    }
    mayHavePending = claimed > 0;
    return mayHavePending ? [] : joined.readNew();
  }

  function noteLag(lag: number | undefined): void {
    source.health = { healthy: true, message: `Consumer group lag: ${lag ?? "unknown"}` };
    if (lag !== undefined && lag > 0 && now() >= lagLoggedAt + LAG_LOG_MS) {
      lagLoggedAt = now();
      source.log("info", "stream_lag", "The consumer group is behind its stream", { lag });
    }
  }

  /** Gives the wait before the next attempt. */
  function noteFailure(error: unknown): number {
    const setback = toSetback(error);
    if (setback.event === "transport_error") {
      group?.close();
      group = undefined;
    }
    mayHavePending = true;
    const backoffMs = FIRST_RETRY_MS * 2 ** failures++;
    const delayMs = Math.min(setback.retryDelayMs ?? backoffMs, LONGEST_RETRY_MS);
    source.health = setback.toHealth();
    const fields = { cause: source.health.cause, retry_after_seconds: delayMs / 1000 };
    source.log("warn", setback.event, setback.message, fields);
    return delayMs;
  }

  return async (signal) => {
    try {
      group ??= await joinGroup(
        await connect(server, secureContext, signal),
        source.settings,
        consumer,
      );
      await settleEntries({ source, group, intake, signal }, await readNext(group));
      noteLag(await group.readLag());
      failures = 0;
      return 0;
    } catch (error) {
      return signal.aborted ? 0 : noteFailure(error);
    }
  };
}
