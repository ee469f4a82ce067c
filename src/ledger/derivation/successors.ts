import { type SqlBool, sql } from "kysely";
import type { EntryFilter } from "../../spi/index-entry.js";
import { filterConditions } from "../filter-sql.js";
import type { Session } from "../ledger.js";
import type { SuccessorRow } from "../tables/derivation.js";

export interface Succession {
  readonly versionId: string;
  readonly successorId: string;
}

export async function insertSuccessors(
  { db }: Session,
  rows: readonly SuccessorRow[],
): Promise<void> {
  if (rows.length > 0) {
    await db
      .insertInto("successors")
      .values([...rows])
      .onConflict((conflict) => conflict.doNothing())
      .execute();
  }
}

/** The facts that outdate these versions. One that does not pass the filter outdates nothing. */
export function findSuccessors(
  { db, dialect }: Session,
  bankId: string,
  versionIds: readonly string[],
  filter: EntryFilter,
): Promise<Succession[]> {
  const conditions = sql.join(filterConditions(dialect, filter), sql` and `);
  // As a value and not a join, the successor is looked up by its key whatever the statistics say.
  const passes = sql<SqlBool>`(
    select ${conditions} from memories
    where memories.bank_id = successors.bank_id and memories.id = successors.successor_id
  )`;
  return db
    .selectFrom("successors")
    .select(["version_id as versionId", "successor_id as successorId"])
    .where("bank_id", "=", bankId)
    .where(dialect.isAnyOf("version_id", versionIds))
    .where(passes)
    .execute();
}
