import { setImmediate as yieldToEventLoop } from "node:timers/promises";
import { noteErasure } from "../ledger/analytics/reports.js";
import { type AuditDetails, appendAudit } from "../ledger/audit/append-audit.js";
import { confirmClaim, lockBank } from "../ledger/banks.js";
import { eraseMemories, type SliceSelector } from "../ledger/erase-memories.js";
import { appendEvents } from "../ledger/events/append-events.js";
import { isHeld, legalHold, recordBlocked } from "../ledger/holds.js";
import type { Ledger, Session } from "../ledger/ledger.js";
import type { Author } from "../spi/caller.js";
import type { NewEvent } from "../spi/event-types.js";
import type { Outbox } from "./outbox.js";

/** The most memories in one transaction, so that work on a large bank does not hold up other calls. */
export const SLICE_SIZE = 250;

export interface EraserDependencies {
  readonly ledger: Ledger;
  readonly outbox: Outbox;
  readonly now: () => number;
}

export interface EraserOptions {
  readonly bankId: string;
  readonly author: Author;
  /** For the audit log: what erases, and what else each record should say. */
  readonly operation: string;
  readonly details?: AuditDetails;
  /** The event that tells of one slice. */
  readonly toEvent: (memoryCount: number, memoryIds: string[]) => NewEvent;
  readonly signal: AbortSignal;
}

/** Erases from one bank, a slice at a time. `Ledger.eraseResidue` must follow the last slice. */
export interface Eraser {
  /**
   * Erases what `select` picks once the bank is locked, and returns how many memories are gone.
   * Under a hold it audits the attempt, and throws.
   */
  eraseSlice(select: (session: Session) => Promise<SliceSelector>): Promise<number>;
  /** The indexes that were left behind. One that has failed once is not waited for again. */
  readonly degraded: Set<string>;
}

export function createEraser(
  { ledger, outbox, now }: EraserDependencies,
  { bankId, author, operation, details, toEvent, signal }: EraserOptions,
): Eraser {
  const degraded = new Set<string>();

  const eraseSlice: Eraser["eraseSlice"] = async (select) => {
    signal.throwIfAborted();
    const written = await ledger.write(async (session) => {
      const event = { bankId, author, at: now() };
      confirmClaim(await lockBank(session, bankId, event.at), author);
      if (await isHeld(session, bankId)) {
        await recordBlocked(session, operation, event);
        return undefined;
      }
      const erasure = await eraseMemories(session, bankId, await select(session));
      const { memoryCount, memoryIds, versionIds } = erasure;
      if (versionIds.length > 0) {
        await noteErasure(session, bankId, memoryCount);
        const said = { ...details, operation, deleted_count: memoryCount };
        await appendAudit(session, { ...event, type: "memory.deleted", memoryIds, details: said });
        await appendEvents(session, event, [toEvent(memoryCount, [...memoryIds])]);
      }
      const pending = { bankId, versionIds, postponed: [...degraded], isErasure: true };
      return { memoryCount, change: await outbox.enqueue(session, pending) };
    });
    if (written === undefined) {
      throw legalHold();
    }
    for (const target of await outbox.apply(written.change, signal)) {
      degraded.add(target);
    }
    await yieldToEventLoop();
    return written.memoryCount;
  };

  return { eraseSlice, degraded };
}
