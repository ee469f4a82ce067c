import { repeat } from "../jobs/repeat.js";
import { loadStreams } from "../ledger/events/streams.js";
import type { EventDependencies } from "./dependencies.js";

/** How soon a watcher hears of an event, whichever replica wrote it. */
const POLL_MS = 200;

interface Waiter {
  readonly bankId: string;
  readonly after: number;
  wake(): void;
}

/** Looks at the ends of all watched streams in one query, however many the watchers are. */
export interface StreamHeads {
  /** Resolves to true once the stream goes beyond `after`, or to false if the wait ends first. */
  waitBeyond(bankId: string, after: number, limitMs: number, signal: AbortSignal): Promise<boolean>;
  close(): Promise<void>;
}

export function watchStreamHeads({ ledger, logger }: EventDependencies): StreamHeads {
  const waiters = new Set<Waiter>();

  async function poll(): Promise<number> {
    if (waiters.size > 0) {
      const bankIds = [...new Set([...waiters].map(({ bankId }) => bankId))];
      const streams = await ledger.read((session) => loadStreams(session, bankIds));
      const heads = new Map(streams.map((stream) => [stream.bank_id, stream.last_sequence]));
      for (const { bankId, after, wake } of waiters) {
        if ((heads.get(bankId) ?? 0) > after) {
          wake();
        }
      }
    }
    return POLL_MS;
  }

  return {
    waitBeyond: (bankId, after, limitMs, signal) =>
      new Promise((resolve) => {
        const waiter = { bankId, after, wake: () => end(true) };
        const giveUp = (): void => end(false);
        const timer = setTimeout(giveUp, signal.aborted ? 0 : limitMs);
        function end(hasMoved: boolean): void {
          clearTimeout(timer);
          signal.removeEventListener("abort", giveUp);
          waiters.delete(waiter);
          resolve(hasMoved);
        }
        signal.addEventListener("abort", giveUp);
        waiters.add(waiter);
      }),
    close: repeat("event watchers", poll, logger).close,
  };
}
