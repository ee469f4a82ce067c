import { STILL_CURRENT } from "../../spi/index-entry.js";
import type { Session } from "../ledger.js";
import type { BankRow } from "../schema.js";
import type { LineageRow } from "../tables/derivation.js";
import { updateStatistics } from "../term-statistics.js";
import { deleteJobs } from "./queue-jobs.js";

export async function insertLineage(
  { db }: Session,
  bankId: string,
  derivedId: string,
  sourceVersionIds: readonly string[],
): Promise<void> {
  const rows = sourceVersionIds.map(
    (id): LineageRow => ({ bank_id: bankId, source_version_id: id, derived_id: derivedId }),
  );
  await db.insertInto("lineage").values(rows).execute();
}

/** The memories, current or retired, that rest on any of these versions. */
export async function findDerived(
  { db, dialect }: Session,
  bankId: string,
  versionIds: readonly string[],
): Promise<string[]> {
  const rows = await db
    .selectFrom("lineage")
    .select("derived_id")
    .where("bank_id", "=", bankId)
    .where(dialect.isAnyOf("source_version_id", versionIds))
    .execute();
  return [...new Set(rows.map((row) => row.derived_id))];
}

/** The versions that these derived memories rest on. */
export async function findSourceVersions(
  { db, dialect }: Session,
  bankId: string,
  derivedIds: readonly string[],
): Promise<string[]> {
  const rows = await db
    .selectFrom("lineage")
    .select("source_version_id")
    .where("bank_id", "=", bankId)
    .where(dialect.isAnyOf("derived_id", derivedIds))
    .execute();
  return [...new Set(rows.map((row) => row.source_version_id))];
}

/** Ends those of these derived memories of a locked bank that are current, and returns their ids. */
export async function retireDerived(
  session: Session,
  bank: BankRow,
  derivedIds: readonly string[],
): Promise<string[]> {
  if (derivedIds.length === 0) {
    return [];
  }
  const ended = await session.db
    .updateTable("memories")
    .set((eb) => ({ valid_until: bank.written_at, revision: eb("revision", "+", 1) }))
    .where("bank_id", "=", bank.id)
    .where(session.dialect.isAnyOf("id", derivedIds))
    .where("valid_until", "=", STILL_CURRENT)
    .returning(["id", "terms", "term_count as termCount", "speaker", "links"])
    .execute();
  const removed = ended.map((row) => ({ ...row, links: JSON.parse(row.links) }));
  await updateStatistics(session, bank.id, { added: [], removed });
  await deleteJobs(session, bank.id, derivedIds);
  return ended.map((row) => row.id);
}

/** Follows the end of versions of a locked bank: drops their jobs, and retires what rests on them. */
export async function retireDependants(
  session: Session,
  bank: BankRow,
  versionIds: readonly string[],
): Promise<string[]> {
  if (versionIds.length === 0) {
    return [];
  }
  await deleteJobs(session, bank.id, versionIds);
  return retireDerived(session, bank, await findDerived(session, bank.id, versionIds));
}

/** Deletes every row that names these erased versions, and returns the memories that must follow them. */
export async function eraseLineage(
  session: Session,
  bankId: string,
  versionIds: readonly string[],
): Promise<string[]> {
  const { db, dialect } = session;
  const derivedIds = await findDerived(session, bankId, versionIds);
  await deleteJobs(session, bankId, versionIds);
  for (const [table, column] of [
    ["lineage", "derived_id"],
    ["successors", "version_id"],
    ["successors", "successor_id"],
  ] as const) {
    await db
      .deleteFrom(table)
      .where("bank_id", "=", bankId)
      .where(dialect.isAnyOf(column, versionIds))
      .execute();
  }
  const erased = new Set(versionIds);
  return derivedIds.filter((id) => !erased.has(id));
}
