import type { AdminDependencies } from "../dependencies.js";
import type { AdminUseCases } from "../use-cases.js";
import { queryAudit } from "./query-audit.js";
import { verifyAudit } from "./verify-audit.js";

/** Reading and verifying the audit log. */
export function createAuditUseCases({
  ledger,
}: AdminDependencies): Pick<AdminUseCases, "queryAudit" | "verifyAudit"> {
  return {
    queryAudit: (request) => queryAudit(ledger, request),
    verifyAudit: (request, call) => verifyAudit(ledger, request, call.signal),
  };
}
