import { describeError } from "../errors/describe-error.js";
import { appendAudit, SERVICE_CHAIN } from "../ledger/audit/append-audit.js";
import type { Ledger } from "../ledger/ledger.js";
import { type Author, systemAuthor } from "../spi/caller.js";
import type { Logger } from "../telemetry/logger.js";
import { BANK_ID } from "../text/bank-id.js";

/** Long enough to gather a burst of retries into one record. */
const DELAY_MS = 500;

/** Bounds how fast a flood can grow a log that is never pruned. The rest wait, and are counted. */
const RECORDS_PER_WINDOW = 300;
const WINDOW_MS = 60_000;

/** Fewer than a window's records, so that none waits for longer than one window. */
const MAX_WAITING = 250;

export interface Denial {
  readonly author: Author;
  readonly operation: string;
  readonly bankId: string;
  readonly permission: string;
}

/** Audits refused calls behind their replies. A crash loses those that are waiting. */
export interface DenialLog {
  record(denial: Denial): void;
  close(): Promise<void>;
}

export interface DenialLogOptions {
  readonly ledger: Ledger;
  readonly logger: Logger;
  readonly now: () => number;
}

/** Denials that are alike, with the time and request id of the first. */
interface Tally extends Denial {
  readonly at: number;
  count: number;
}

/** Stands for all that come while too many different ones are waiting. */
const OVERFLOW: Denial = {
  author: systemAuthor("overflow"),
  operation: "",
  bankId: "",
  permission: "",
};

function keyOf({ author: { caller }, operation, bankId, permission }: Denial): string {
  return JSON.stringify([caller.principal, caller.onBehalfOf, operation, bankId, permission]);
}

export function createDenialLog({ ledger, logger, now }: DenialLogOptions): DenialLog {
  const waiting = new Map<string, Tally>();
  let window = { endsAt: 0, recordsLeft: 0 };
  let timer: NodeJS.Timeout | undefined;
  let writing = Promise.resolve();
  let isClosed = false;

  function add(next: Tally): void {
    const hasRoom = waiting.size < MAX_WAITING || waiting.has(keyOf(next));
    const tally = hasRoom ? next : { ...next, ...OVERFLOW };
    const earlier = waiting.get(keyOf(tally));
    if (earlier === undefined) {
      waiting.set(keyOf(tally), tally);
    } else {
      earlier.count += tally.count;
    }
  }

  async function write(most: number): Promise<void> {
    const tallies = [...waiting.values()].slice(0, most);
    if (tallies.length === 0) {
      return;
    }
    for (const tally of tallies) {
      waiting.delete(keyOf(tally));
    }
    try {
      await ledger.write(async (session) => {
        for (const { author, bankId, at, ...details } of tallies) {
          const event = { type: "access.denied", bankId, author, at, details };
          await appendAudit(session, event, SERVICE_CHAIN);
        }
      });
      window.recordsLeft -= tallies.length;
    } catch (error) {
      logger.warn(
        { cause: describeError(error), count: tallies.length },
        "Could not audit denials",
      );
      tallies.forEach(add);
    }
  }

  async function writeAllowed(): Promise<void> {
    if (now() >= window.endsAt) {
      window = { endsAt: now() + WINDOW_MS, recordsLeft: RECORDS_PER_WINDOW };
    }
    await write(window.recordsLeft);
    timer = undefined;
    schedule();
  }

  function schedule(): void {
    if (!isClosed && waiting.size > 0) {
      timer ??= setTimeout(() => {
        writing = writeAllowed();
      }, DELAY_MS);
    }
  }

  return {
    record({ author: { caller, requestId }, operation, bankId, permission }) {
      // A call is refused before it is validated, so its bank id may be any text of any length.
      const bank = BANK_ID.test(bankId) ? bankId : "";
      const author = { caller, requestId };
      add({ author, operation, bankId: bank, permission, at: now(), count: 1 });
      schedule();
    },
    async close() {
      isClosed = true;
      clearTimeout(timer);
      await writing;
      await write(waiting.size);
    },
  };
}
