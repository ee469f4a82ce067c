import { type Expression, type SqlBool, sql } from "kysely";
import type { Session } from "../ledger.js";
import type { DerivationJobRow } from "../tables/derivation.js";

/** Written out, so that the partial index serves it. */
export const IS_PENDING = sql<SqlBool>`state = 'pending'`;

export type JobChanges = Partial<
  Omit<DerivationJobRow, "bank_id" | "version_id" | "kind" | "memory_id">
>;

function isClaim(job: DerivationJobRow): Expression<SqlBool> {
  return sql`bank_id = ${job.bank_id} and version_id = ${job.version_id} and kind = ${job.kind}
    and claim_id = ${job.claim_id}`;
}

/** The job that has been due longest. With `lock`, no other transaction can claim it. */
export function findDueJob(
  { db, dialect }: Session,
  now: number,
  lock = false,
): Promise<DerivationJobRow | undefined> {
  return db
    .selectFrom("derivation_jobs")
    .selectAll()
    .where(IS_PENDING)
    .where("available_at", "<=", now)
    .orderBy("available_at")
    .orderBy("version_id")
    .limit(1)
    .$if(lock, (query) => query.modifyEnd(dialect.skipLocked))
    .executeTakeFirst();
}

/** Changes a job, unless it has been dropped or claimed by another since. Returns whether it did. */
export async function changeJob(
  { db }: Session,
  job: DerivationJobRow,
  changes: JobChanges,
): Promise<boolean> {
  const result = await db
    .updateTable("derivation_jobs")
    .set(changes)
    .where(isClaim(job))
    .executeTakeFirstOrThrow();
  return result.numUpdatedRows > 0n;
}

/** Leases a due job, and counts the attempt. When the lease runs out, the job is due again. */
export async function claimJob(
  session: Session,
  claim: { readonly id: string; readonly now: number; readonly leasedUntil: number },
): Promise<DerivationJobRow | undefined> {
  const job = await findDueJob(session, claim.now, true);
  if (job === undefined) {
    return undefined;
  }
  const lease = { claim_id: claim.id, available_at: claim.leasedUntil, attempts: job.attempts + 1 };
  await changeJob(session, job, lease);
  return { ...job, ...lease };
}

/** Drops a claimed job without marking it done, so that it can be queued again. */
export async function abandonJob({ db }: Session, job: DerivationJobRow): Promise<void> {
  await db.deleteFrom("derivation_jobs").where(isClaim(job)).execute();
}
