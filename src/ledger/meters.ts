import type { Session } from "./ledger.js";
import type { MeterRow } from "./tables/limits.js";

export function findMeter(
  { db }: Session,
  bankId: string,
  name: string,
): Promise<MeterRow | undefined> {
  return db
    .selectFrom("meters")
    .selectAll()
    .where("bank_id", "=", bankId)
    .where("name", "=", name)
    .executeTakeFirst();
}

/** Holds a meter until the transaction ends. One that is not there starts unused. */
export function lockMeter(
  { db }: Session,
  bankId: string,
  name: string,
  now: number,
): Promise<MeterRow> {
  return db
    .insertInto("meters")
    .values({ bank_id: bankId, name, used: 0, created_at: now })
    .onConflict((conflict) =>
      conflict.columns(["bank_id", "name"]).doUpdateSet((eb) => ({ used: eb.ref("meters.used") })),
    )
    .returningAll()
    .executeTakeFirstOrThrow();
}

export async function saveMeter({ db }: Session, row: MeterRow): Promise<void> {
  await db
    .updateTable("meters")
    .set({ used: row.used, created_at: row.created_at })
    .where("bank_id", "=", row.bank_id)
    .where("name", "=", row.name)
    .execute();
}
