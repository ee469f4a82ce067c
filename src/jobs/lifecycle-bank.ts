import { setImmediate as yieldToEventLoop } from "node:timers/promises";
import type { Lifecycle } from "../config/sections/lifecycle.js";
import { archiveVersions } from "../ledger/archive.js";
import { findNextRange, loadAges, type SequenceRange } from "../ledger/archive-ages.js";
import { appendAudit } from "../ledger/audit/append-audit.js";
import { lockBank } from "../ledger/banks.js";
import { retireDependants } from "../ledger/derivation/lineage.js";
import { appendEvents } from "../ledger/events/append-events.js";
import { isHeld, isLegalHold, legalHold, recordBlocked } from "../ledger/holds.js";
import type { Session } from "../ledger/ledger.js";
import type { Author } from "../spi/caller.js";
import type { NewEvent } from "../spi/event-types.js";
import { createEraser, type EraserDependencies, SLICE_SIZE } from "./erase.js";
import { judge, type Verdicts } from "./lifecycle-rules.js";

const OPERATION = "lifecycle";

export type ExpiryListener = (
  bankId: string,
  action: "archived" | "deleted",
  count: number,
) => void;

export interface ExpiryDependencies extends EraserDependencies {
  readonly onExpired?: ExpiryListener | undefined;
}

export interface LifecycleRun {
  readonly author: Author;
  readonly isDryRun: boolean;
  readonly signal: AbortSignal;
}

export interface LifecycleCounts {
  archivedCount: number;
  deletedCount: number;
  /** Due, but spared by a hold or an exempt tag. */
  skippedCount: number;
}

function toExpiryEvent(action: "archive" | "delete", count: number, ids: string[]): NewEvent {
  return { type: "on_ttl_expiry", data: { action, memory_count: count, memory_ids: ids } };
}

/** Archives and erases what is due in one bank. Each slice is judged again once the bank is locked. */
export async function runBankLifecycle(
  dependencies: ExpiryDependencies,
  { bankId, ttl }: { readonly bankId: string; readonly ttl: Lifecycle["ttl"] },
  { author, isDryRun, signal }: LifecycleRun,
): Promise<LifecycleCounts> {
  const { ledger, outbox, now } = dependencies;
  const eraser = createEraser(dependencies, {
    bankId,
    author,
    operation: OPERATION,
    toEvent: (count, ids) => toExpiryEvent("delete", count, ids),
    signal,
  });
  const counts = { archivedCount: 0, deletedCount: 0, skippedCount: 0 };
  // A real run learns of a hold by meeting it, which puts the attempt on record once.
  let isBlocked = isDryRun && (await ledger.read((session) => isHeld(session, bankId)));

  async function judgeRange(session: Session, range: SequenceRange): Promise<Verdicts> {
    return judge(await loadAges(session, bankId, range), ttl, now());
  }

  function eraseRange(range: SequenceRange): Promise<number> {
    return eraser.eraseSlice(async (session) => {
      const verdicts = await judgeRange(session, range);
      return { memoryIds: verdicts.delete.map((memory) => memory.memoryId) };
    });
  }

  async function archiveRange(range: SequenceRange): Promise<number> {
    const written = await ledger.write(async (session) => {
      const event = { bankId, author, at: now() };
      const bank = await lockBank(session, bankId, event.at);
      if (await isHeld(session, bankId)) {
        await recordBlocked(session, OPERATION, event);
        return undefined;
      }
      const { archive } = await judgeRange(session, range);
      const versionIds = archive.map((memory) => memory.versionId);
      if (bank !== undefined && archive.length > 0) {
        await archiveVersions(session, bank, versionIds);
        versionIds.push(...(await retireDependants(session, bank, versionIds)));
        const memoryIds = archive.map((memory) => memory.memoryId);
        await appendAudit(session, { ...event, type: "memory.archived", memoryIds });
        await appendEvents(session, event, [toExpiryEvent("archive", memoryIds.length, memoryIds)]);
      }
      const pending = { bankId, versionIds, postponed: [...eraser.degraded] };
      return { count: archive.length, change: await outbox.enqueue(session, pending) };
    });
    if (written === undefined) {
      throw legalHold();
    }
    for (const target of await outbox.apply(written.change, signal)) {
      eraser.degraded.add(target);
    }
    return written.count;
  }

  /** Returns how many of the `due` memories were acted on. */
  async function attempt(due: number, act: () => Promise<number>): Promise<number> {
    try {
      if (!isBlocked) {
        return isDryRun || due === 0 ? due : await act();
      }
    } catch (error) {
      if (!isLegalHold(error)) {
        throw error;
      }
      isBlocked = true;
    }
    counts.skippedCount += due;
    return 0;
  }

  async function* readRanges(): AsyncIterable<SequenceRange> {
    const next = (after: number): Promise<SequenceRange | undefined> =>
      ledger.read((session) => findNextRange(session, bankId, after, SLICE_SIZE));
    for (let range = await next(0); range !== undefined; range = await next(range.through)) {
      signal.throwIfAborted();
      yield range;
      await yieldToEventLoop();
    }
  }

  try {
    for await (const range of readRanges()) {
      const due = await ledger.read((session) => judgeRange(session, range));
      counts.skippedCount += due.exempt.length;
      counts.deletedCount += await attempt(due.delete.length, () => eraseRange(range));
      counts.archivedCount += await attempt(due.archive.length, () => archiveRange(range));
    }
  } finally {
    if (!isDryRun) {
      dependencies.onExpired?.(bankId, "archived", counts.archivedCount);
      dependencies.onExpired?.(bankId, "deleted", counts.deletedCount);
    }
    if (!isDryRun && counts.deletedCount > 0) {
      await ledger.eraseResidue();
    }
  }
  return counts;
}
