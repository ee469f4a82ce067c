import { sql } from "kysely";
import type { Session } from "../ledger.js";
import type { EventCursorRow } from "../tables/events.js";

/** The `due_at` of a cursor that is to wait neither for its retry nor for its batch to fill. */
export const AT_ONCE = 0;

/** One worker's hold on some of a consumer's cursors. */
export interface Lease {
  readonly consumer: string;
  readonly id: string;
  readonly bankIds: readonly string[];
}

type CursorKey = Pick<EventCursorRow, "consumer" | "bank_id" | "lease_id">;
type CursorState = Partial<Pick<EventCursorRow, "due_at" | "lease_id" | "attempts" | "last_error">>;

/** A consumer's cursors that have been due for longest. */
export function findDueCursors(
  { db }: Session,
  consumer: string,
  now: number,
  limit: number,
): Promise<EventCursorRow[]> {
  return db
    .selectFrom("event_cursors")
    .selectAll()
    .where("consumer", "=", consumer)
    .where("due_at", "<=", now)
    .orderBy("due_at")
    .limit(limit)
    .execute();
}

/** Holds a stream's cursors until the transaction ends. */
export function lockCursors({ db }: Session, bankId: string): Promise<EventCursorRow[]> {
  return db
    .updateTable("event_cursors")
    .set((eb) => ({ attempts: eb.ref("attempts") }))
    .where("bank_id", "=", bankId)
    .returningAll()
    .execute();
}

/** Takes those of the lease's cursors that are still due. */
export function claimCursors(
  { db, dialect }: Session,
  lease: Lease,
  now: number,
  until: number,
): Promise<EventCursorRow[]> {
  const due = db
    .selectFrom("event_cursors")
    .select("bank_id")
    .where("consumer", "=", lease.consumer)
    .where(dialect.isAnyOf("bank_id", lease.bankIds))
    .where("due_at", "<=", now)
    .modifyEnd(dialect.skipLocked);
  return db
    .updateTable("event_cursors")
    .set({ lease_id: lease.id, due_at: until })
    .where("consumer", "=", lease.consumer)
    .where(dialect.isAmong("bank_id", due))
    .returningAll()
    .execute();
}

/** Returns false if any of the cursors has been lost. */
export async function renewLease(
  { db, dialect }: Session,
  lease: Lease,
  until: number,
): Promise<boolean> {
  const result = await db
    .updateTable("event_cursors")
    .set({ due_at: until })
    .where("consumer", "=", lease.consumer)
    .where(dialect.isAnyOf("bank_id", lease.bankIds))
    .where("lease_id", "=", lease.id)
    .executeTakeFirstOrThrow();
  return Number(result.numUpdatedRows) === lease.bankIds.length;
}

/** Moves a cursor forward, and removes it if it has caught up, unless its lease has changed. */
export async function moveCursor(
  { db }: Session,
  { consumer, bank_id: bankId, lease_id: leaseId }: CursorKey,
  through: number,
  state: CursorState,
): Promise<void> {
  const isCursor = sql<boolean>`bank_id = ${bankId} and consumer = ${consumer} and lease_id = ${leaseId}`;
  const removed = await db
    .deleteFrom("event_cursors")
    .where(isCursor)
    .where("wanted_sequence", "<=", through)
    .executeTakeFirstOrThrow();
  if (removed.numDeletedRows > 0n) {
    return;
  }
  const nextAt = db
    .selectFrom("events")
    .select("occurred_at")
    .where("bank_id", "=", bankId)
    .where("sequence", "=", through + 1);
  await db
    .updateTable("event_cursors")
    .set({
      ...state,
      delivered_sequence: sql`case when delivered_sequence > ${through} then delivered_sequence else ${through} end`,
      waiting_since: sql`coalesce(${nextAt}, waiting_since)`,
    })
    .where(isCursor)
    .execute();
}

/** Ends the waits of a consumer's cursors, but for those that a worker holds. */
export async function makeCursorsDue({ db }: Session, consumer: string): Promise<void> {
  await db
    .updateTable("event_cursors")
    .set({ due_at: AT_ONCE })
    .where("consumer", "=", consumer)
    .where("lease_id", "=", "")
    .execute();
}

/** Frees every lease, for a process that knows itself to be the ledger's only one. */
export async function releaseLeases({ db }: Session): Promise<void> {
  await db
    .updateTable("event_cursors")
    .set({ lease_id: "", due_at: AT_ONCE })
    .where("lease_id", "<>", "")
    .execute();
}
