import { percentile, sum } from "./statistics.js";

/** A call that did not do its work. The message is the cause under which it is counted. */
export class FailedCall extends Error {}

export interface Summary {
  /** The calls that succeeded. No other is timed. */
  readonly calls: number;
  /** Memories a second for batches, and calls a second for the rest. */
  readonly perSecond: number | undefined;
  readonly p50Ms: number | undefined;
  readonly p95Ms: number | undefined;
  readonly p99Ms: number | undefined;
  readonly maxMs: number | undefined;
  /** The other calls, by cause. */
  readonly failures: Readonly<Record<string, number>>;
}

export interface CallOptions {
  /** How many memories it carries. */
  readonly items?: number;
  /** When it should have been sent, if that was before now. */
  readonly dueAt?: number;
}

/** The calls of one kind, gathered over any number of rounds. */
export interface Tally {
  /** Times a call. One that throws `FailedCall` is counted, and gives undefined. */
  call<Reply>(send: () => Promise<Reply>, options?: CallOptions): Promise<Reply | undefined>;
  /** Counts the time that `work` takes towards throughput. */
  during(work: () => Promise<unknown>): Promise<void>;
  /** For calls that another process timed. */
  addRound(round: TimedRound, itemsPerCall?: number): void;
  fail(cause: string): void;
  summary(): Summary;
}

export interface TimedRound {
  readonly durationsMs: readonly number[];
  readonly elapsedMs: number;
}

export function countFailures({ failures }: Summary): number {
  return sum(Object.values(failures));
}

export function createTally(now: () => number = () => performance.now()): Tally {
  const durationsMs: number[] = [];
  const failures: Record<string, number> = {};
  let itemCount = 0;
  let elapsedMs = 0;

  function fail(cause: string): void {
    failures[cause] = (failures[cause] ?? 0) + 1;
  }

  return {
    fail,
    async call(send, { items = 1, dueAt = now() } = {}) {
      try {
        const reply = await send();
        durationsMs.push(now() - dueAt);
        itemCount += items;
        return reply;
      } catch (error) {
        if (!(error instanceof FailedCall)) {
          throw error;
        }
        fail(error.message);
        return undefined;
      }
    },
    async during(work) {
      const startedAt = now();
      await work();
      elapsedMs += now() - startedAt;
    },
    addRound(round, itemsPerCall = 1) {
      for (const durationMs of round.durationsMs) {
        durationsMs.push(durationMs);
      }
      itemCount += round.durationsMs.length * itemsPerCall;
      elapsedMs += round.elapsedMs;
    },
    summary: () => ({
      calls: durationsMs.length,
      perSecond: elapsedMs > 0 ? (itemCount * 1000) / elapsedMs : undefined,
      p50Ms: percentile(durationsMs, 50),
      p95Ms: percentile(durationsMs, 95),
      p99Ms: percentile(durationsMs, 99),
      maxMs: percentile(durationsMs, 100),
      failures: { ...failures },
    }),
  };
}
