import { sql } from "kysely";
import type { Session } from "./ledger.js";

export interface OutboxBacklog {
  readonly pending: number;
  /** Those that have failed at least once. */
  readonly failing: number;
  /** When the first may be claimed. */
  readonly dueAt: number | null;
}

export interface IndexBacklog extends OutboxBacklog {
  /** When the oldest was queued. */
  readonly queuedAt: number | null;
}

/** Sums up an index's outbox tasks. */
export function readBacklog({ db }: Session, target: string): Promise<IndexBacklog> {
  return db
    .selectFrom("outbox")
    .select([
      sql<number>`cast(count(*) as integer)`.as("pending"),
      sql<number>`cast(count(case when attempts > 0 then 1 end) as integer)`.as("failing"),
      sql<number | null>`min(available_at)`.as("dueAt"),
      sql<number | null>`min(queued_at)`.as("queuedAt"),
    ])
    .where("target", "=", target)
    .executeTakeFirstOrThrow();
}

/** Ends the wait of the tasks that have failed. One that a worker holds is done twice, which is safe. */
export async function makeBacklogDue({ db }: Session, target: string, now: number): Promise<void> {
  await db
    .updateTable("outbox")
    .set({ available_at: now })
    .where("target", "=", target)
    .where("available_at", ">", now)
    .where("attempts", ">", 0)
    .execute();
}

/** Whether an index may still hold a version of this bank that the ledger has erased. */
export async function hasPendingErasure(
  { db }: Session,
  target: string,
  bankId: string,
): Promise<boolean> {
  const task = await db
    .selectFrom("outbox")
    .leftJoin("memories", (join) =>
      join
        .onRef("memories.bank_id", "=", "outbox.bank_id")
        .onRef("memories.id", "=", "outbox.version_id"),
    )
    .select("outbox.id")
    .where("outbox.target", "=", target)
    .where("outbox.bank_id", "=", bankId)
    .where("memories.id", "is", null)
    .limit(1)
    .executeTakeFirst();
  return task !== undefined;
}
