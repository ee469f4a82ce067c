import { describeError } from "../errors/describe-error.js";
import type { Logger } from "../telemetry/logger.js";

/** Long enough to gather many replies into one commit, short enough that nobody sees the gap. */
const DELAY_MS = 100;

/** The wait after a failed write, and the most items that are held while writes fail. */
const RETRY_MS = 1000;
const MAX_HELD = 50_000;

/** Gathers bookkeeping that no reply needs to wait for. A crash loses the last moment of it. */
export interface WriteBehind<Item> {
  add(items: readonly Item[]): void;
  /** Resolves when all that was added so far has been written, or has failed to be. */
  flush(): Promise<void>;
  close(): Promise<void>;
}

/** `write` must be safe to repeat. `subject` names the items in the log. */
export function createWriteBehind<Item>(
  subject: string,
  write: (items: readonly Item[]) => Promise<void>,
  logger: Logger,
  gatherMs: number = DELAY_MS,
): WriteBehind<Item> {
  let held: Item[] = [];
  let timer: NodeJS.Timeout | undefined;
  let writing = Promise.resolve();
  let isClosed = false;

  function schedule(delayMs: number): void {
    if (!isClosed && held.length > 0) {
      timer ??= setTimeout(flush, delayMs);
    }
  }

  async function writeHeld(): Promise<void> {
    const items = held;
    held = [];
    try {
      await (items.length > 0 ? write(items) : undefined);
    } catch (error) {
      logger.warn(
        { cause: describeError(error), count: items.length },
        `Could not write ${subject}`,
      );
      held = items.concat(held).slice(-MAX_HELD);
      schedule(RETRY_MS);
    }
  }

  function flush(): Promise<void> {
    clearTimeout(timer);
    timer = undefined;
    writing = writing.then(writeHeld);
    return writing;
  }

  return {
    add(items) {
      for (const item of items) {
        held.push(item);
      }
      schedule(gatherMs);
    },
    flush,
    close() {
      isClosed = true;
      return flush();
    },
  };
}
