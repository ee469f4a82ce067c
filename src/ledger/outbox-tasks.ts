import { sql } from "kysely";
import type { Session } from "./ledger.js";
import { prepareQuery } from "./prepare-query.js";

/** One index to bring in step with one version. */
export interface OutboxTask {
  readonly id: number;
  readonly target: string;
  readonly bankId: string;
  readonly versionId: string;
  readonly attempts: number;
}

export interface NewTasks {
  readonly target: string;
  readonly bankId: string;
  readonly versionIds: readonly string[];
  /** Set when the writer will apply the tasks itself. Otherwise they are overdue from the start. */
  readonly leasedUntil?: number;
}

const TASK_COLUMNS = [
  "id",
  "target",
  "bank_id as bankId",
  "version_id as versionId",
  "attempts",
] as const;

export async function insertTasks(
  { db, dialect }: Session,
  tasks: NewTasks,
  now: number,
): Promise<OutboxTask[]> {
  if (tasks.versionIds.length === 0) {
    return [];
  }
  const overdue = tasks.leasedUntil === undefined ? 1 : 0;
  const versionIds = dialect.jsonStrings(sql.val(JSON.stringify(tasks.versionIds)));
  return db
    .insertInto("outbox")
    .columns([
      "target",
      "bank_id",
      "version_id",
      "available_at",
      "attempts",
      "overdue",
      "queued_at",
    ])
    .expression(
      sql`select ${tasks.target}, ${tasks.bankId}, value, cast(${tasks.leasedUntil ?? 0} as bigint),
        0, ${sql.lit(overdue)}, cast(${now} as bigint) from ${versionIds}`,
    )
    .returning(TASK_COLUMNS)
    .execute();
}

/** Whether any task is due. It is cheaper than a claim, which has to write. */
export async function hasDueTasks({ db }: Session, target: string, now: number): Promise<boolean> {
  const due = await db
    .selectFrom("outbox")
    .select("id")
    .where("target", "=", target)
    .where("available_at", "<=", now)
    .limit(1)
    .executeTakeFirst();
  return due !== undefined;
}

/** Leases the tasks that have been due longest. When a lease runs out, its task is due again. */
export function claimTasks(
  { db, dialect }: Session,
  claim: { target: string; now: number; leasedUntil: number; limit: number },
): Promise<OutboxTask[]> {
  const due = db
    .selectFrom("outbox")
    .select("id")
    .where("target", "=", claim.target)
    .where("available_at", "<=", claim.now)
    .orderBy("available_at")
    .orderBy("id")
    .limit(claim.limit)
    .modifyEnd(dialect.skipLocked);
  return db
    .updateTable("outbox")
    .set({ available_at: claim.leasedUntil, overdue: 1 })
    .where(dialect.isAmong("id", due))
    .returning(TASK_COLUMNS)
    .execute();
}

export async function deleteTasks({ db, dialect }: Session, ids: readonly number[]): Promise<void> {
  await db.deleteFrom("outbox").where(dialect.isAnyOf("id", ids)).execute();
}

/** Sets when tasks may next be claimed: at the end of a lease, or of the wait after a failure. */
export async function postponeTasks(
  { db, dialect }: Session,
  ids: readonly number[],
  outcome: { readonly until: number; readonly failed: boolean },
): Promise<void> {
  await db
    .updateTable("outbox")
    .set((eb) => ({
      available_at: outcome.until,
      attempts: eb("attempts", "+", outcome.failed ? 1 : 0),
      overdue: 1,
    }))
    .where(dialect.isAnyOf("id", ids))
    .execute();
}

const selectLagging = prepareQuery<{ bankId: string; targets: string }, { value: string }>(
  // For `exists`, PostgreSQL may read all of the bank's tasks into a hash table.
  ({ dialect }, slot) => sql`
    select value from ${dialect.jsonStrings(slot("targets"))} as wanted
    where 1 = (
      select 1 from outbox
      where bank_id = ${slot("bankId")} and target = wanted.value and overdue = 1 limit 1
    ) or exists (
      select 1 from index_states where target = wanted.value and rebuild_queued < rebuild_wanted
    )
  `,
);

/** Those of `targets` that are behind the ledger for this bank. */
export async function findLaggingTargets(
  session: Session,
  bankId: string,
  targets: readonly string[],
): Promise<string[]> {
  const { rows } = await selectLagging(session, { bankId, targets: JSON.stringify(targets) });
  return rows.map((row) => row.value);
}
