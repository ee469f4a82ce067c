import { setMaxListeners } from "node:events";
import { setImmediate } from "node:timers/promises";
import { ErrorReason } from "../../gen/astrocyte/v1/errors_pb.js";
import { ServiceError } from "../errors/service-error.js";
import { createCountdown } from "./countdown.js";

/** Time for aborted calls to unwind, and then for their errors to be sent. Others are left. */
const UNWIND_MS = 500;

/** A retry goes to another replica, or to this one after its restart. */
const RETRY_DELAY_MS = 1000;

/** The state of a shutdown, shared by everything that must take part in it. */
export interface Drain {
  /** Aborts when the shutdown begins. */
  readonly started: AbortSignal;
  /** Aborts when calls that are still running must stop. */
  readonly expired: AbortSignal;
  /** Makes the shutdown wait, within its grace period, until the returned function is called. */
  hold(): () => void;
  /** As `hold`, but for a moment at the very end rather than for the grace period. */
  holdBriefly(): () => void;
  /** Waits up to `graceMs` for the holds, then aborts. Resolves to whether all ended in time. */
  run(graceMs: number): Promise<boolean>;
}

/** What a call hears when a shutdown refuses or ends it. */
export function shuttingDown(): ServiceError {
  return new ServiceError(ErrorReason.SHUTTING_DOWN, "the server is shutting down", {
    retryDelayMs: RETRY_DELAY_MS,
  });
}

/** Creates the drain of one server. */
export function createDrain(): Drain {
  const started = new AbortController();
  const expired = new AbortController();
  const holds = createCountdown();
  const briefHolds = createCountdown();
  // Every running call listens, which Node would take for a leak.
  setMaxListeners(0, started.signal, expired.signal);
  return {
    started: started.signal,
    expired: expired.signal,
    hold: holds.add,
    holdBriefly: briefHolds.add,
    async run(graceMs) {
      started.abort();
      const endedInTime = await holds.reachesZeroWithin(graceMs);
      // Health watchers need a turn to send NOT_SERVING before the abort.
      await setImmediate();
      expired.abort(shuttingDown());
      await holds.reachesZeroWithin(UNWIND_MS);
      await briefHolds.reachesZeroWithin(UNWIND_MS);
      return endedInTime;
    },
  };
}
