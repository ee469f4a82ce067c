import type { DependencyCheck } from "../../../gen/astrocyte/v1/admin_service_pb.js";
import { readDerivationBacklogs } from "../../ledger/derivation/job-backlog.js";
import type { Ledger } from "../../ledger/ledger.js";
import { toCheck } from "../probe.js";

/** A failed check if any of the LLM's jobs has given up, and otherwise none. */
export async function checkDerivations(ledger: Ledger): Promise<DependencyCheck[]> {
  // A ledger that cannot be read has its own check.
  const backlogs = await ledger.read(readDerivationBacklogs).catch(() => []);
  const failed = backlogs.reduce((sum, backlog) => sum + backlog.failed, 0);
  const problem = `${failed} of the LLM's jobs failed on every attempt`;
  const remedy = "See why with `astrocyte derive list --failed`, then `astrocyte derive retry`.";
  return failed === 0 ? [] : [toCheck("derivation", { problem, remedy })];
}
