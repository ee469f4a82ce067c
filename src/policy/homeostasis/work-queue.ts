import { ErrorReason } from "../../../gen/astrocyte/v1/errors_pb.js";
import { ServiceError } from "../../errors/service-error.js";

/** Any sooner, and the retries of refused calls would be the next overload. */
const MIN_RETRY_MS = 1000;

export interface WorkQueueOptions {
  /** What waits here, as an error names it: "searches". */
  readonly subject: string;
  /** How many may run at once. */
  readonly places: number;
  /** While the first in line has waited longer than this, newcomers are refused. */
  readonly maxWaitMs: number;
  /** In milliseconds. It must never go back. */
  readonly clock: () => number;
}

export interface WorkQueue {
  /** Runs `work` in its turn. Rejects with `OVERLOADED`, having done nothing, or when `signal` aborts first. */
  run<Result>(signal: AbortSignal, work: () => Promise<Result>): Promise<Result>;
}

interface Waiter {
  readonly since: number;
  start(): void;
}

/**
 * Sheds load by how long work waits, which needs no estimate of the machine's capacity. A burst is
 * served whole, and only a line that does not clear turns callers away, at once.
 */
export function createWorkQueue({
  subject,
  places,
  maxWaitMs,
  clock,
}: WorkQueueOptions): WorkQueue {
  const line = new Set<Waiter>();
  let running = 0;

  function waitForPlace(signal: AbortSignal): Promise<void> {
    const since = clock();
    const [first] = line;
    const waitedMs = since - (first?.since ?? since);
    if (waitedMs > maxWaitMs) {
      throw new ServiceError(ErrorReason.OVERLOADED, `the server has too many ${subject} waiting`, {
        retryDelayMs: Math.max(MIN_RETRY_MS, Math.ceil(waitedMs)),
      });
    }
    return new Promise((resolve, reject) => {
      function giveUp(): void {
        line.delete(waiter);
        reject(signal.reason);
      }
      function start(): void {
        signal.removeEventListener("abort", giveUp);
        resolve();
      }
      const waiter = { since, start };
      line.add(waiter);
      signal.addEventListener("abort", giveUp, { once: true });
    });
  }

  function passPlaceOn(): void {
    const [next] = line;
    if (next === undefined) {
      running--;
    } else {
      line.delete(next);
      next.start();
    }
  }

  return {
    async run(signal, work) {
      signal.throwIfAborted();
      if (running < places) {
        running++;
      } else {
        await waitForPlace(signal);
      }
      try {
        return await work();
      } finally {
        passPlaceOn();
      }
    },
  };
}
