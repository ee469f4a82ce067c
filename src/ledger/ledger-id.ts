import type { Session } from "./ledger.js";

/** The random id that the ledger was given when it was made. A copy or a backup has the same. */
export async function readLedgerId({ db }: Session): Promise<string> {
  const row = await db.selectFrom("ledger_identity").select("id").executeTakeFirstOrThrow();
  return row.id;
}
