import { queueJobs } from "../../ledger/derivation/queue-jobs.js";
import type { Session } from "../../ledger/ledger.js";
import type { GovernedBank } from "../../policy/homeostasis/allowance.js";

/** Leaves new versions for the LLM, if their bank wants that. It belongs in the write's own transaction. */
export async function queueExtraction(
  session: Session,
  { bankId, policy }: GovernedBank,
  versionIds: readonly string[],
  now: number,
): Promise<void> {
  if (policy.derivation.extract) {
    await queueJobs(session, { bankId, kind: "extract", versionIds, now });
  }
}
