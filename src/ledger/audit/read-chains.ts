import { sql } from "kysely";
import type { Session } from "../ledger.js";
import type { AuditHeadRow } from "../tables/governance.js";
import type { StoredAuditRow } from "./query-audit.js";

/** The first name after `after` that has a head, a record or a bank. Any of them implies a chain. */
export async function findNextChain({ db }: Session, after: string): Promise<string | undefined> {
  const { rows } = await sql<{ chain: string | null }>`
    select min(chain) as chain from (
      select min(chain) as chain from audit_heads where chain > ${after}
      union all select min(chain) from audit_records where chain > ${after}
      union all select min(id) from banks where id > ${after}
    ) as firsts
  `.execute(db);
  return rows[0]?.chain ?? undefined;
}

export function findHead({ db }: Session, chain: string): Promise<AuditHeadRow | undefined> {
  return db.selectFrom("audit_heads").selectAll().where("chain", "=", chain).executeTakeFirst();
}

/** One page of a chain, in its own order. */
export function loadChainPage(
  { db }: Session,
  chain: string,
  page: { readonly after: number; readonly limit: number },
): Promise<StoredAuditRow[]> {
  return db
    .selectFrom("audit_records")
    .selectAll()
    .where("chain", "=", chain)
    .where("sequence", ">", page.after)
    .orderBy("sequence")
    .limit(page.limit)
    .execute();
}
