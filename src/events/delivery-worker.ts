import { setTimeout as sleep } from "node:timers/promises";
import { v7 as uuid } from "uuid";
import { describeError } from "../errors/describe-error.js";
import { type BackgroundJob, repeat } from "../jobs/repeat.js";
import { claimCursors, findDueCursors } from "../ledger/events/cursors.js";
import type { EventCursorRow } from "../ledger/tables/events.js";
import type { EventConsumer } from "./consumer.js";
import { deliverRound } from "./deliver-round.js";
import type { EventDependencies } from "./dependencies.js";
import { keepLease, LEASE_MS } from "./keep-lease.js";
import { chooseCursors, MAX_ROUND_BANKS } from "./plan-round.js";

/** How soon a new event is noticed. Each look is one read of an index. */
const IDLE_POLL_MS = 250;

/** While a round is running, its bank may be due again at any moment. */
const BUSY_POLL_MS = 50;

/** However many banks wait for a dead consumer, they cost the ledger few writes a second. */
const REST_AFTER_FAILURE_MS = 1000;

/** Delivers one consumer's events. It shares nothing with other consumers, so none waits for it. */
export function startDeliveryWorker(
  dependencies: EventDependencies,
  consumer: EventConsumer,
): BackgroundJob {
  const { ledger, logger, now } = dependencies;
  const { name, concurrency = 1 } = consumer;
  const rounds = new Set<Promise<void>>();

  async function runRound(
    leaseId: string,
    cursors: readonly EventCursorRow[],
    stopping: AbortSignal,
  ): Promise<void> {
    const bankIds = cursors.map((cursor) => cursor.bank_id);
    const lease = keepLease(dependencies, { consumer: name, id: leaseId, bankIds });
    const ending = new AbortController();
    // AbortSignal.any would leave a trace of every round on the long-lived signal.
    for (const signal of [stopping, lease.lost]) {
      signal.addEventListener("abort", () => ending.abort(), { signal: ending.signal });
    }
    if (stopping.aborted) {
      ending.abort();
    }
    const isWell = await deliverRound(dependencies, consumer, cursors, ending.signal).catch(
      (error) => {
        logger.warn(
          { consumer: name, cause: describeError(error) },
          "A delivery could not be recorded",
        );
        return false;
      },
    );
    lease.stop();
    ending.abort();
    if (!isWell) {
      await sleep(REST_AFTER_FAILURE_MS, undefined, { signal: stopping }).catch(() => undefined);
    }
  }

  async function step(signal: AbortSignal): Promise<number> {
    if (rounds.size >= concurrency) {
      await Promise.race(rounds);
      return 0;
    }
    const due = await ledger.read((session) =>
      findDueCursors(session, name, now(), MAX_ROUND_BANKS),
    );
    const bankIds = chooseCursors(due, consumer, now()).map((cursor) => cursor.bank_id);
    if (bankIds.length === 0) {
      return rounds.size > 0 ? BUSY_POLL_MS : IDLE_POLL_MS;
    }
    const lease = { consumer: name, id: uuid(), bankIds };
    const cursors = await ledger.write((session) =>
      claimCursors(session, lease, now(), now() + LEASE_MS),
    );
    if (cursors.length === 0) {
      return BUSY_POLL_MS;
    }
    const round = runRound(lease.id, cursors, signal).finally(() => rounds.delete(round));
    rounds.add(round);
    return 0;
  }

  const job = repeat(name, step, logger);
  return {
    async close() {
      await job.close();
      await Promise.all(rounds);
    },
  };
}
