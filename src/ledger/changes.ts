import { sql } from "kysely";
import type { Session } from "./ledger.js";

/*
 * The reads name their bank by a range. Given an equality, PostgreSQL may get the order from the
 * primary key, and walk through every other bank's changes.
 */

/**
 * Notes versions that were added, changed or erased, for other replicas' in-memory indexes. The
 * bank must be locked, which is what makes its changes commit in the order of their ids.
 */
export async function insertChanges(
  { db, dialect }: Session,
  bankId: string,
  versionIds: readonly string[],
  now: number,
): Promise<void> {
  await sql`
    insert into changes (bank_id, version_id, created_at)
    select ${bankId}, value, cast(${now} as bigint)
    from ${dialect.jsonStrings(sql.val(JSON.stringify(versionIds)))}
  `.execute(db);
}

/** The id of a bank's latest change, or 0. */
export async function findLastChange({ db }: Session, bankId: string): Promise<number> {
  const last = await db
    .selectFrom("changes")
    .select("id")
    .where((eb) => eb.between("bank_id", bankId, bankId))
    .orderBy("bank_id", "desc")
    .orderBy("id", "desc")
    .limit(1)
    .executeTakeFirst();
  return last?.id ?? 0;
}

/** A bank's next changes after the one with id `after`, in order. */
export function loadChanges(
  { db }: Session,
  bankId: string,
  after: number,
  limit: number,
): Promise<{ id: number; versionId: string }[]> {
  return db
    .selectFrom("changes")
    .select(["id", "version_id as versionId"])
    .where(sql<boolean>`(bank_id, id) > (${bankId}, ${after})`)
    .where("bank_id", "<=", bankId)
    .orderBy("bank_id")
    .orderBy("id")
    .limit(limit)
    .execute();
}
