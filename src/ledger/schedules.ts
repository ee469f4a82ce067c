import type { Session } from "./ledger.js";
import type { ScheduleRow } from "./tables/governance.js";

/** Adds a schedule. One that is there keeps its next run, unless its expression has changed. */
export async function registerSchedule(
  { db }: Session,
  schedule: Pick<ScheduleRow, "name" | "cron" | "next_run_at">,
): Promise<void> {
  await db
    .insertInto("schedules")
    .values({ ...schedule, run_id: "", leased_until: 0, last_outcome: "", last_error: "" })
    .onConflict((conflict) =>
      conflict
        .column("name")
        .doUpdateSet({ cron: schedule.cron, next_run_at: schedule.next_run_at })
        .where("schedules.cron", "<>", schedule.cron),
    )
    .execute();
}

/** All schedules, by name. */
export function loadSchedules({ db }: Session): Promise<ScheduleRow[]> {
  return db.selectFrom("schedules").selectAll().orderBy("name").execute();
}

/** Begins a run, unless anyone has touched the schedule since it was `seen`. Returns whether it did. */
export async function claimRun(
  { db }: Session,
  seen: ScheduleRow,
  run: Pick<ScheduleRow, "run_id" | "leased_until" | "next_run_at">,
): Promise<boolean> {
  const result = await db
    .updateTable("schedules")
    .set(run)
    .where("name", "=", seen.name)
    .where("run_id", "=", seen.run_id)
    .where("leased_until", "=", seen.leased_until)
    .where("next_run_at", "=", seen.next_run_at)
    .executeTakeFirstOrThrow();
  return result.numUpdatedRows > 0n;
}

/** Renews or ends a run. Returns false if another replica has taken it over. */
export async function updateRun(
  { db }: Session,
  run: Pick<ScheduleRow, "name" | "run_id">,
  changes: Partial<ScheduleRow>,
): Promise<boolean> {
  const result = await db
    .updateTable("schedules")
    .set(changes)
    .where("name", "=", run.name)
    .where("run_id", "=", run.run_id)
    .executeTakeFirstOrThrow();
  return result.numUpdatedRows > 0n;
}

/** Brings a schedule's next run forward to `now`. */
export async function makeScheduleDue({ db }: Session, name: string, now: number): Promise<void> {
  await db
    .updateTable("schedules")
    .set({ next_run_at: now })
    .where("name", "=", name)
    .where("next_run_at", ">", now)
    .execute();
}
