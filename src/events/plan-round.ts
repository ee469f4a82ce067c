import { AT_ONCE } from "../ledger/events/cursors.js";
import type { EventCursorRow } from "../ledger/tables/events.js";
import type { EventConsumer } from "./consumer.js";

/** Each bank of a round costs a query to read and one to settle. */
export const MAX_ROUND_BANKS = 256;

/** After this many failures a bank goes alone, in case that one of its events is the cause. */
const SUSPECT_ATTEMPTS = 3;

const DEFAULT_RETRY = { count: 1, delayMs: 1000 };

/** A consumer that has recovered is found within this, unless its own delay is longer. */
const MAX_RETRY_MS = 300_000;

/** The least that a delay grows from, so that one of 0 grows too. */
const MIN_GROWING_MS = 500;

type Batching = Pick<EventConsumer, "batchSize" | "batchDelayMs">;

/** Which of the due cursors to deliver together now. None, while their batch may still fill. */
export function chooseCursors(
  due: readonly EventCursorRow[],
  { batchSize, batchDelayMs }: Batching,
  now: number,
): EventCursorRow[] {
  const isSuspect = (cursor: EventCursorRow): boolean => cursor.attempts >= SUSPECT_ATTEMPTS;
  const chosen: EventCursorRow[] = [];
  let pending = 0;
  for (const cursor of due.filter((each) => !isSuspect(each))) {
    if (pending < batchSize) {
      chosen.push(cursor);
      pending += cursor.wanted_sequence - cursor.delivered_sequence;
    }
  }
  const isReady =
    pending >= batchSize ||
    due.length >= MAX_ROUND_BANKS ||
    chosen.some(
      (cursor) =>
        cursor.attempts > 0 ||
        cursor.due_at === AT_ONCE ||
        cursor.waiting_since + batchDelayMs <= now,
    );
  const suspect = due.find(isSuspect);
  if (suspect !== undefined && (suspect === due[0] || !isReady)) {
    return [suspect];
  }
  return isReady ? chosen : [];
}

/** A suspect's batch is halved with each failure, until only the event at fault is held back. */
export function batchSizeAfter(attempts: number, batchSize: number): number {
  const halvings = Math.max(0, attempts - SUSPECT_ATTEMPTS);
  return Math.max(1, Math.floor(batchSize / 2 ** halvings));
}

/** The wait after a cursor's `attempts`-th failure in a row. */
export function retryDelayMs(attempts: number, { count, delayMs } = DEFAULT_RETRY): number {
  if (attempts <= count) {
    return delayMs;
  }
  const grown = Math.max(delayMs, MIN_GROWING_MS) * 2 ** (attempts - count);
  return Math.max(delayMs, Math.min(grown, MAX_RETRY_MS));
}
