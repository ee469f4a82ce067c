import type { Session } from "../ledger.js";
import type { NoisyBankRow, TrafficRow } from "../tables/analytics.js";

export function findTraffic({ db }: Session, bankId: string): Promise<TrafficRow | undefined> {
  return db
    .selectFrom("recent_traffic")
    .selectAll()
    .where("bank_id", "=", bankId)
    .executeTakeFirst();
}

export async function saveTraffic({ db }: Session, row: TrafficRow): Promise<void> {
  await db
    .insertInto("recent_traffic")
    .values(row)
    .onConflict((conflict) => conflict.column("bank_id").doUpdateSet({ body: row.body }))
    .execute();
}

/** The bank's last verdict, which may have ended. */
export function findNoisyBank({ db }: Session, bankId: string): Promise<NoisyBankRow | undefined> {
  return db.selectFrom("noisy_banks").selectAll().where("bank_id", "=", bankId).executeTakeFirst();
}

/** Adds the verdict on a locked bank, or prolongs the one that it has. */
export async function saveNoisyBank({ db }: Session, row: NoisyBankRow): Promise<void> {
  const { signals, ends_at } = row;
  await db
    .insertInto("noisy_banks")
    .values(row)
    .onConflict((conflict) => conflict.column("bank_id").doUpdateSet({ signals, ends_at }))
    .execute();
}

export async function deleteNoisyBank({ db }: Session, bankId: string): Promise<void> {
  await db.deleteFrom("noisy_banks").where("bank_id", "=", bankId).execute();
}

/** Offers a throttle more items, and returns how many it has had. Undefined if it is gone. */
export async function addOffered(
  { db }: Session,
  bankId: string,
  count: number,
): Promise<number | undefined> {
  const row = await db
    .updateTable("noisy_banks")
    .set((eb) => ({ offered: eb("offered", "+", count) }))
    .where("bank_id", "=", bankId)
    .returning("offered")
    .executeTakeFirst();
  return row?.offered;
}
