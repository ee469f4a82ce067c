import { setImmediate as yieldToEventLoop } from "node:timers/promises";
import { sql } from "kysely";
import type { Ledger, Session } from "../ledger.js";
import { type Loss, passOver } from "./consumers.js";
import { lockCursors } from "./cursors.js";
import { lockStream } from "./streams.js";

/** The most events deleted in one transaction, which the bank's writers wait for. */
const SLICE_SIZE = 2000;

export interface Horizon {
  /** Older events go once every consumer has them. */
  readonly keepSince: number;
  /** Older events go even if a consumer lacks them. */
  readonly holdSince: number;
}

/** Nothing goes for its age, which leaves only a deleted bank's events to go. */
export const KEEP_ALL: Horizon = { keepSince: 0, holdSince: 0 };

export interface StreamAge {
  readonly bank_id: string;
  readonly oldest_at: number | null;
}

/** The next streams that have something from before `before`, oldest first. */
export function findOldStreams(
  { db }: Session,
  before: number,
  after: StreamAge | undefined,
  limit: number,
): Promise<StreamAge[]> {
  return db
    .selectFrom("event_streams")
    .select(["bank_id", "oldest_at"])
    .where("oldest_at", "<", before)
    .where(
      sql<boolean>`(oldest_at, bank_id) > (${after?.oldest_at ?? -1}, ${after?.bank_id ?? ""})`,
    )
    .orderBy("oldest_at")
    .orderBy("bank_id")
    .limit(limit)
    .execute();
}

/** Only a stream's beginning ever goes, so what is left has no gaps. Returns whether more may go. */
async function pruneSlice(
  session: Session,
  bankId: string,
  { keepSince, holdSince }: Horizon,
): Promise<{ losses: Loss[]; hasMore: boolean }> {
  const { db } = session;
  const deleted = (await lockStream(session, bankId))?.deleted_sequence ?? 0;
  const cursors = await lockCursors(session, bankId);
  const delivered = Math.min(...cursors.map((cursor) => cursor.delivered_sequence));
  const oldest = await db
    .selectFrom("events")
    .select(["sequence", "occurred_at as at"])
    .where("bank_id", "=", bankId)
    .orderBy("sequence")
    .limit(SLICE_SIZE + 1)
    .execute();
  const firstKept = oldest.findIndex(({ sequence, at }, index) => {
    const isSpent = sequence <= delivered && (at < keepSince || sequence < deleted);
    return index === SLICE_SIZE || !(isSpent || at < holdSince);
  });
  const count = firstKept === -1 ? oldest.length : firstKept;
  const through = oldest[count - 1]?.sequence;
  if (through === undefined) {
    return { losses: [], hasMore: false };
  }
  const losses: Loss[] = [];
  for (const cursor of cursors.filter((each) => each.delivered_sequence < through)) {
    losses.push(await passOver(session, cursor, through));
  }
  await db
    .deleteFrom("events")
    .where("bank_id", "=", bankId)
    .where("sequence", "<=", through)
    .execute();
  const oldestAt = through + 1 < deleted ? 0 : (oldest[count]?.at ?? null);
  await db
    .updateTable("event_streams")
    .set({ pruned_sequence: through, oldest_at: oldestAt })
    .where("bank_id", "=", bankId)
    .execute();
  return { losses, hasMore: count === SLICE_SIZE };
}

/** Deletes what a stream need not keep, a slice at a time, and tells of what consumers lose by it. */
export async function pruneStream(
  ledger: Ledger,
  bankId: string,
  horizon: Horizon,
  signal: AbortSignal,
  onLoss?: (loss: Loss) => void,
): Promise<void> {
  while (!signal.aborted) {
    const { losses, hasMore } = await ledger.write((session) =>
      pruneSlice(session, bankId, horizon),
    );
    for (const loss of losses.filter(({ count }) => count > 0)) {
      onLoss?.(loss);
    }
    if (!hasMore) {
      return;
    }
    await yieldToEventLoop();
  }
}
