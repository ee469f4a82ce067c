import { sql } from "kysely";
import { STILL_CURRENT } from "../../spi/index-entry.js";
import { holdsAnyOf } from "../filter-sql.js";
import type { Session } from "../ledger.js";
import type { DerivationKind } from "../tables/derivation.js";
import { FACT_TOKEN, IS_RETAINED } from "./origin.js";

export interface NewJobs {
  readonly bankId: string;
  readonly kind: DerivationKind;
  readonly versionIds: readonly string[];
  readonly now: number;
}

/**
 * Queues work on those of a locked bank's versions that are current and have not had it, and returns
 * how many. Only what a caller wrote is extracted from, and only facts get the other kinds.
 */
export async function queueJobs({ db, dialect }: Session, jobs: NewJobs): Promise<number> {
  if (jobs.versionIds.length === 0) {
    return 0;
  }
  const isSubject =
    jobs.kind === "extract"
      ? IS_RETAINED
      : holdsAnyOf(dialect, "memories.metadata_tokens", [FACT_TOKEN]);
  const result = await sql`
    insert into derivation_jobs (bank_id, version_id, kind, memory_id, state, available_at,
      claim_id, attempts, problem, read_length, piece_tokens)
    select bank_id, id, ${jobs.kind}, memory_id, 'pending', cast(${jobs.now} as bigint),
      '', 0, '', 0, 0
    from memories
    where bank_id = ${jobs.bankId} and ${dialect.isAnyOf("id", jobs.versionIds)}
      and valid_until = ${STILL_CURRENT} and ${isSubject}
    on conflict do nothing
  `.execute(db);
  return Number(result.numAffectedRows ?? 0);
}

/** Drops the work on versions of a locked bank. A worker that holds any of it can no longer settle it. */
export async function deleteJobs(
  { db, dialect }: Session,
  bankId: string,
  versionIds: readonly string[],
): Promise<void> {
  await db
    .deleteFrom("derivation_jobs")
    .where("bank_id", "=", bankId)
    .where(dialect.isAnyOf("version_id", versionIds))
    .execute();
}

/** The next versions of a bank in the order of writing, for queueing them a slice at a time. */
export function findVersionsAfter(
  { db }: Session,
  bankId: string,
  after: number,
  limit: number,
): Promise<{ id: string; sequence: number }[]> {
  return db
    .selectFrom("memories")
    .select(["id", "sequence"])
    .where("bank_id", "=", bankId)
    .where("sequence", ">", after)
    .orderBy("sequence")
    .limit(limit)
    .execute();
}
