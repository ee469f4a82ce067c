import { sql } from "kysely";
import type { Session } from "./ledger.js";

/** The tables whose rows are kept for a time, each with the column that follows the bank in its key. */
const KEYS = {
  idempotency_keys: "key_digest",
  recalls: "id",
  changes: "id",
  meters: "name",
} as const;

export type ExpiringTable = keyof typeof KEYS;

/** Deletes up to `limit` rows that were made before an instant, and returns how many. */
export async function deleteExpired(
  { db }: Session,
  table: ExpiringTable,
  before: number,
  limit: number,
): Promise<number> {
  const key = sql.ref(KEYS[table]);
  const result = await sql`
    delete from ${sql.table(table)} where (bank_id, ${key}) in (
      select bank_id, ${key} from ${sql.table(table)} where created_at < ${before} limit ${limit}
    )`.execute(db);
  return Number(result.numAffectedRows ?? 0);
}
