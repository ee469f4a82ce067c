import type { Session } from "./ledger.js";
import type { PollRow } from "./tables/ingest.js";

export type PollKey = Pick<PollRow, "source_id" | "origin">;

export function findPoll({ db }: Session, key: PollKey): Promise<PollRow | undefined> {
  return db
    .selectFrom("polls")
    .selectAll()
    .where("source_id", "=", key.source_id)
    .where("origin", "=", key.origin)
    .executeTakeFirst();
}

/** Adds a source that has read nothing, unless it is there. */
export async function registerPoll({ db }: Session, key: PollKey): Promise<void> {
  const times = { read_until: 0, polled_at: 0, retry_at: 0, leased_until: 0 };
  await db
    .insertInto("polls")
    .values({ ...key, ...times, failures: 0, message: "", cause: "", turn: 0 })
    .onConflict((conflict) => conflict.doNothing())
    .execute();
}

/** Changes a poll and returns it, unless a turn has begun or ended since it was `seen`. */
export function updatePoll(
  { db }: Session,
  seen: PollRow,
  changes: Partial<PollRow>,
): Promise<PollRow | undefined> {
  return db
    .updateTable("polls")
    .set(changes)
    .where("source_id", "=", seen.source_id)
    .where("origin", "=", seen.origin)
    .where("turn", "=", seen.turn)
    .returningAll()
    .executeTakeFirst();
}
