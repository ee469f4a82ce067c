import { countErasures, saveReport } from "../ledger/analytics/reports.js";
import { lockBank } from "../ledger/banks.js";
import type { Session } from "../ledger/ledger.js";
import type { BankRow } from "../ledger/schema.js";
import type { ReportRow } from "../ledger/tables/analytics.js";

/** A report that has been made, outside any transaction, and not yet stored. */
export interface Draft<Body> {
  readonly bank: BankRow;
  readonly kind: ReportRow["kind"];
  readonly madeAt: number;
  readonly memoryCount: number;
  /** For a body with callers' words in it: the bank's count of erasures before it was begun. */
  readonly erasures?: number;
  readonly body: Body;
}

/** Stores a report, unless its bank has since been deleted or has erased something that it may name. */
export async function storeReport(session: Session, draft: Draft<unknown>): Promise<void> {
  const { bank, kind, erasures } = draft;
  const isSameBank = (await lockBank(session, bank.id, 0))?.created_at === bank.created_at;
  const isOutdated =
    erasures !== undefined && erasures !== (await countErasures(session, bank.id)).erasures;
  if (isSameBank && !isOutdated) {
    await saveReport(session, {
      bank_id: bank.id,
      kind,
      made_at: draft.madeAt,
      memory_count: draft.memoryCount,
      body: JSON.stringify(draft.body),
    });
  }
}
