import { type Expression, type SqlBool, sql } from "kysely";
import type { Session } from "../ledger.js";
import type { DerivationJobRow, DerivationKind } from "../tables/derivation.js";
import { IS_PENDING } from "./job-claims.js";

/** Written out, so that the partial index serves it. */
const IS_UNFINISHED = sql<SqlBool>`state <> 'done'`;
const IS_FAILED = sql<SqlBool>`state = 'failed'`;
const IS_UNCLAIMED = sql<SqlBool>`claim_id = ''`;

export interface DerivationBacklog {
  readonly kind: DerivationKind;
  readonly pending: number;
  /** Pending jobs that have failed before. */
  readonly failing: number;
  readonly failed: number;
  readonly dueAt: number | null;
}

/** An empty id stands for every bank. */
function isIn(bankId: string): Expression<SqlBool> {
  return bankId === "" ? sql`true` : sql`bank_id = ${bankId}`;
}

/** The unfinished work of each kind that has any. */
export function readDerivationBacklogs({ db }: Session): Promise<DerivationBacklog[]> {
  const count = (condition: Expression<unknown>) =>
    sql<number>`count(*) filter (where ${condition})`;
  const hasFailed = sql`attempts > case when ${IS_UNCLAIMED} then 0 else 1 end`;
  return db
    .selectFrom("derivation_jobs")
    .select([
      "kind",
      count(IS_PENDING).as("pending"),
      count(sql`${IS_PENDING} and ${hasFailed}`).as("failing"),
      count(IS_FAILED).as("failed"),
      sql<number | null>`min(available_at) filter (where ${IS_PENDING})`.as("dueAt"),
    ])
    .where(IS_UNFINISHED)
    .groupBy("kind")
    .execute();
}

export interface JobPage {
  readonly bankId: string;
  readonly failedOnly: boolean;
  /** The bank, version and kind of the last job of the previous page. */
  readonly after: readonly string[];
  readonly limit: number;
}

export function loadUnfinishedJobs({ db }: Session, page: JobPage): Promise<DerivationJobRow[]> {
  const [bankId = "", versionId = "", kind = ""] = page.after;
  return db
    .selectFrom("derivation_jobs")
    .selectAll()
    .where(IS_UNFINISHED)
    .where(isIn(page.bankId))
    .where(sql<SqlBool>`(bank_id, version_id, kind) > (${bankId}, ${versionId}, ${kind})`)
    .$if(page.failedOnly, (query) => query.where(IS_FAILED))
    .orderBy("bank_id")
    .orderBy("version_id")
    .orderBy("kind")
    .limit(page.limit)
    .execute();
}

/** Gives failed jobs all their attempts again, and returns how many. */
export async function retryFailedJobs(
  { db }: Session,
  bankId: string,
  now: number,
): Promise<number> {
  const result = await db
    .updateTable("derivation_jobs")
    .set({ state: "pending", attempts: 0, problem: "", piece_tokens: 0, available_at: now })
    .where(IS_UNFINISHED)
    .where(IS_FAILED)
    .where(isIn(bankId))
    .executeTakeFirstOrThrow();
  return Number(result.numUpdatedRows);
}

/** Ends the wait of the pending jobs that no worker holds. */
export async function makeJobsDue(
  { db }: Session,
  kind: DerivationKind,
  now: number,
): Promise<void> {
  await db
    .updateTable("derivation_jobs")
    .set({ available_at: now })
    .where(IS_PENDING)
    .where(IS_UNCLAIMED)
    .where("kind", "=", kind)
    .where("available_at", ">", now)
    .execute();
}

/** Makes all of a bank's due jobs wait, so that they need not each find out why. */
export async function postponeBankJobs(
  { db }: Session,
  bankId: string,
  wait: { readonly now: number; readonly until: number; readonly problem: string },
): Promise<void> {
  await db
    .updateTable("derivation_jobs")
    .set({ available_at: wait.until, problem: wait.problem })
    .where(IS_UNFINISHED)
    .where(IS_PENDING)
    .where(IS_UNCLAIMED)
    .where("bank_id", "=", bankId)
    .where("available_at", "<=", wait.now)
    .execute();
}

/** Ends the wait of the jobs on these versions, unless a worker has come to them already. */
export async function releaseJobs(
  { db, dialect }: Session,
  bankId: string,
  versionIds: readonly string[],
  now: number,
): Promise<void> {
  await db
    .updateTable("derivation_jobs")
    .set({ available_at: now })
    .where("bank_id", "=", bankId)
    .where(dialect.isAnyOf("version_id", versionIds))
    .where("attempts", "=", 0)
    .execute();
}
