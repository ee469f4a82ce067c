import { notConfigured } from "../../errors/service-error.js";
import { findBank } from "../../ledger/banks.js";
import type { BankRow } from "../../ledger/schema.js";
import { checkBankId } from "../../memory/validation/fields.js";
import { requireBank } from "../banks/bank-message.js";
import type { AdminDependencies } from "../dependencies.js";

/** Refuses a call if analytics is off, and otherwise brings this replica's counts up to date. */
export async function prepareAnalytics({ config, analytics }: AdminDependencies): Promise<void> {
  if (!config.analytics.enabled) {
    throw notConfigured("Bank analytics is off. Set analytics.enabled to true");
  }
  await analytics.flush();
}

/** `prepareAnalytics` for a call about one bank, which must exist. */
export async function prepareBank(
  dependencies: AdminDependencies,
  request: { readonly bankId: string },
): Promise<BankRow> {
  const bankId = checkBankId(request.bankId);
  await prepareAnalytics(dependencies);
  return requireBank(await dependencies.ledger.read((session) => findBank(session, bankId)));
}
