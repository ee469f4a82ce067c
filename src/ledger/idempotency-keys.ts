import type { Session } from "./ledger.js";
import type { IdempotencyRow } from "./schema.js";

export function findKey(
  { db }: Session,
  bankId: string,
  keyDigest: string,
): Promise<IdempotencyRow | undefined> {
  return db
    .selectFrom("idempotency_keys")
    .selectAll()
    .where("bank_id", "=", bankId)
    .where("key_digest", "=", keyDigest)
    .executeTakeFirst();
}

export async function insertKey({ db }: Session, row: IdempotencyRow): Promise<void> {
  await db.insertInto("idempotency_keys").values(row).execute();
}
