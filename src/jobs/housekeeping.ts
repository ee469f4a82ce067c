import { deleteExpired, type ExpiringTable } from "../ledger/expiry.js";
import type { Ledger } from "../ledger/ledger.js";
import type { Logger } from "../telemetry/logger.js";
import { DAY_MS } from "../text/calendar.js";
import { type BackgroundJob, repeat } from "./repeat.js";

/** The least time for which rows are kept, as memory_service.proto promises. */
const LIFETIMES: readonly (readonly [ExpiringTable, number])[] = [
  ["idempotency_keys", 7 * DAY_MS],
  ["recalls", DAY_MS],
  // Far longer than a bank stays in a replica's memory without reading its changes.
  ["changes", DAY_MS],
  // By then a bucket is full again, and a quota's day is over.
  ["meters", DAY_MS],
];

const INTERVAL_MS = 10 * 60_000;

/** Small enough that one transaction does not hold up a call. */
const BATCH_SIZE = 1000;

/** Deletes bookkeeping that has had its time, so that the ledger grows only with memories. */
export function startHousekeeping(
  ledger: Ledger,
  now: () => number,
  logger: Logger,
): BackgroundJob {
  async function step(): Promise<number> {
    let isFinished = true;
    for (const [table, lifetimeMs] of LIFETIMES) {
      const deleted = await ledger.write((session) =>
        deleteExpired(session, table, now() - lifetimeMs, BATCH_SIZE),
      );
      isFinished &&= deleted < BATCH_SIZE;
    }
    return isFinished ? INTERVAL_MS : 0;
  }
  return repeat("housekeeping", step, logger);
}
