import { type SqlBool, sql } from "kysely";
import type { Session } from "../ledger.js";
import type { AuditRow } from "../tables/governance.js";

/** A record with its place in the order of writing, over all chains. */
export type StoredAuditRow = AuditRow & { readonly id: number };

/** Conditions that must all hold. */
export interface AuditFilter {
  readonly bankId: string | undefined;
  /** Whether to go back past the bank's last creation, to earlier banks of the same name. */
  readonly hasHistory: boolean;
  readonly actor: string | undefined;
  readonly type: string | undefined;
  readonly from: number | undefined;
  readonly to: number | undefined;
}

function findCreation(
  { db }: Session,
  bankId: string,
): Promise<{ id: number; occurred_at: number } | undefined> {
  return db
    .selectFrom("audit_records")
    .select(["id", "occurred_at"])
    .where("bank_id", "=", bankId)
    .where(sql<SqlBool>`type = 'bank.created'`)
    .orderBy("id", "desc")
    .limit(1)
    .executeTakeFirst();
}

/** One page of records, last written first. `before` is the last id of the previous page. */
export async function loadAuditPage(
  session: Session,
  { bankId, hasHistory, actor, type, from, to }: AuditFilter,
  page: { readonly before: number; readonly limit: number },
): Promise<StoredAuditRow[]> {
  let query = session.db.selectFrom("audit_records").selectAll().where("id", "<", page.before);
  if (bankId !== undefined) {
    query = query.where("bank_id", "=", bankId);
  }
  if (actor !== undefined) {
    query = query.where((eb) => eb("actor", "=", actor).or("on_behalf_of", "=", actor));
  }
  if (type !== undefined) {
    query = query.where("type", "=", type);
  }
  if (from !== undefined) {
    query = query.where("occurred_at", ">=", from);
  }
  if (to !== undefined) {
    query = query.where("occurred_at", "<=", to);
  }
  const creation =
    bankId === undefined || hasHistory ? undefined : await findCreation(session, bankId);
  if (creation !== undefined) {
    // A denial is written late, so one from before the creation may come after it in the log.
    query = query
      .where("id", ">=", creation.id)
      .where(sql<SqlBool>`(chain = bank_id or occurred_at >= ${creation.occurred_at})`);
  }
  return query.orderBy("id", "desc").limit(page.limit).execute();
}
