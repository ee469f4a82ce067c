import { DAY_MS, HOUR_MS } from "../../text/calendar.js";
import type { Session } from "../ledger.js";
import type { ActivityRow } from "../tables/analytics.js";

/** The lengths of time that traffic is rolled up by. */
export const SPANS = [HOUR_MS, DAY_MS];

/** Adds to the rollups of a locked bank. */
export async function addActivity({ db }: Session, row: ActivityRow): Promise<void> {
  await db
    .insertInto("activity")
    .values(row)
    .onConflict((conflict) =>
      conflict.columns(["bank_id", "span_ms", "starts_at"]).doUpdateSet((eb) => ({
        retains: eb("activity.retains", "+", row.retains),
        duplicates: eb("activity.duplicates", "+", row.duplicates),
        characters: eb("activity.characters", "+", row.characters),
        recalls: eb("activity.recalls", "+", row.recalls),
        hits: eb("activity.hits", "+", row.hits),
        top_scores: eb("activity.top_scores", "+", row.top_scores),
        reflects: eb("activity.reflects", "+", row.reflects),
        answers: eb("activity.answers", "+", row.answers),
      })),
    )
    .execute();
}

/** A bank's rollups of one length that begin at or after `from`, oldest first. */
export function loadActivity(
  { db }: Session,
  bankId: string,
  spanMs: number,
  from: number,
): Promise<ActivityRow[]> {
  return db
    .selectFrom("activity")
    .selectAll()
    .where("bank_id", "=", bankId)
    .where("span_ms", "=", spanMs)
    .where("starts_at", ">=", from)
    .orderBy("starts_at")
    .execute();
}

export async function deleteActivityBefore(
  { db }: Session,
  bankId: string,
  before: number,
): Promise<void> {
  for (const spanMs of SPANS) {
    await db
      .deleteFrom("activity")
      .where("bank_id", "=", bankId)
      .where("span_ms", "=", spanMs)
      .where("starts_at", "<", before)
      .execute();
  }
}

/** Notes that a writer's operations are counted up to `sequence`, and returns how far they were before. */
export async function advanceWriter(
  { db }: Session,
  id: string,
  sequence: number,
  now: number,
): Promise<number> {
  // The lock makes a retry wait for an earlier attempt that is still committing.
  const { last_sequence: before } = await db
    .insertInto("activity_writers")
    .values({ id, last_sequence: 0, written_at: now })
    .onConflict((conflict) => conflict.column("id").doUpdateSet({ written_at: now }))
    .returning("last_sequence")
    .executeTakeFirstOrThrow();
  await db
    .updateTable("activity_writers")
    .set({ last_sequence: Math.max(before, sequence) })
    .where("id", "=", id)
    .execute();
  return before;
}

export async function deleteWritersBefore({ db }: Session, before: number): Promise<void> {
  await db.deleteFrom("activity_writers").where("written_at", "<", before).execute();
}
