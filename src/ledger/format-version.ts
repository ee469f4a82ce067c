import { sql } from "kysely";
import type { Session } from "./ledger.js";

/** How many migrations the ledger has had. Another replica may have raised it since the start. */
export async function readFormatVersion({ db }: Session): Promise<number> {
  const query = sql<{ version: number | null }>`select max(version) as version from ledger_format`;
  const { rows } = await query.execute(db);
  return rows[0]?.version ?? 0;
}
