import { sql } from "kysely";
import type { Session } from "./ledger.js";
import type { BankRow } from "./schema.js";

/** Holds an existing bank until the transaction ends, so that its writers take turns. */
export function lockBank(
  { db }: Session,
  bankId: string,
  now: number,
): Promise<BankRow | undefined> {
  return db
    .updateTable("banks")
    .set({ written_at: sql`case when written_at > ${now} then written_at else ${now} end` })
    .where("id", "=", bankId)
    .returningAll()
    .executeTakeFirst();
}

/** Like `lockBank`, but creates the bank if this is its first write. */
export async function openBank(session: Session, bankId: string, now: number): Promise<BankRow> {
  const bank = await lockBank(session, bankId, now);
  if (bank !== undefined) {
    return bank;
  }
  await session.db
    .insertInto("banks")
    .values({
      id: bankId,
      created_at: now,
      written_at: now,
      last_sequence: 0,
      memory_count: 0,
      term_count: 0,
    })
    .onConflict((conflict) => conflict.doNothing())
    .execute();
  return openBank(session, bankId, now);
}

export function findBank({ db }: Session, bankId: string): Promise<BankRow | undefined> {
  return db.selectFrom("banks").selectAll().where("id", "=", bankId).executeTakeFirst();
}
