import { setTimeout as delay, setImmediate as yieldToEvents } from "node:timers/promises";

export function times<Item>(count: number, make: (index: number) => Item): Item[] {
  return Array.from({ length: count }, (_, index) => make(index));
}

/** Works through the jobs with so many callers, each of which waits for its reply. */
export async function forEachJob<Job>(
  jobs: readonly Job[],
  callers: number,
  work: (job: Job) => Promise<unknown>,
): Promise<void> {
  const queue = jobs.values();
  async function caller(): Promise<void> {
    for (const job of queue) {
      await work(job);
    }
  }
  await Promise.all(times(callers, caller));
}

/** Keeps so many callers busy until the time is up. */
export async function closedLoop(
  callers: number,
  seconds: number,
  work: () => Promise<unknown>,
): Promise<void> {
  const endAt = performance.now() + seconds * 1000;
  async function caller(): Promise<void> {
    while (performance.now() < endAt) {
      await work();
    }
  }
  await Promise.all(times(callers, caller));
}

/**
 * Starts calls on a fixed schedule, whatever has become of the earlier ones, and waits for all.
 * Each is told when it was due, so that a late start counts towards its latency.
 */
export async function openLoop(
  perSecond: number,
  seconds: number,
  work: (dueAt: number) => Promise<unknown>,
): Promise<void> {
  const startedAt = performance.now();
  const calls: Promise<unknown>[] = [];
  for (let index = 0; index < perSecond * seconds; index++) {
    const dueAt = startedAt + (index * 1000) / perSecond;
    // Even a sender that is behind must read replies. A timer may also fire early.
    await yieldToEvents();
    while (performance.now() < dueAt) {
      await delay(dueAt - performance.now());
    }
    const call = work(dueAt);
    // A failure is thrown below, and must not count as unhandled until then.
    call.catch(() => undefined);
    calls.push(call);
  }
  await Promise.all(calls);
}
