import { setTimeout as sleep } from "node:timers/promises";
import { create } from "@bufbuild/protobuf";
import {
  type ReindexRequest,
  type ReindexResponse,
  ReindexResponseSchema,
} from "../../gen/astrocyte/v1/admin_service_pb.js";
import { invalidField } from "../errors/service-error.js";
import type { IndexTarget } from "../jobs/index-targets.js";
import { appendAudit, SERVICE_CHAIN } from "../ledger/audit/append-audit.js";
import type { Call } from "../memory/use-cases.js";
import { checkBankId } from "../memory/validation/fields.js";
import type { IndexDependencies } from "./dependencies.js";
import { requireIndex, startReindexRun } from "./reindex-run.js";

/** As admin_service.proto promises. */
const PROGRESS_INTERVAL_MS = 500;

function chooseTargets(targets: readonly IndexTarget[], names: readonly string[]): IndexTarget[] {
  const known = targets.map((target) => target.name);
  const unknown = names.findIndex((name) => !known.includes(name));
  if (unknown >= 0) {
    throw invalidField(`indexes[${unknown}]`, `must be one of ${known.join(", ")}`);
  }
  return targets.filter((target) => names.length === 0 || names.includes(target.name));
}

/** Queues a rebuild of some indexes, and reports on it until the outbox workers have done it. */
export async function* reindex(
  dependencies: IndexDependencies,
  request: ReindexRequest,
  call: Call,
): AsyncIterable<ReindexResponse> {
  const { requestId, signal } = call;
  const targets = chooseTargets(dependencies.targets, request.indexes);
  const bankId = request.bankId === "" ? undefined : checkBankId(request.bankId);
  await Promise.all(targets.map((target) => requireIndex(target, signal)));
  const fields = {
    request_id: requestId,
    indexes: targets.map(({ name }) => name),
    bank_id: bankId,
  };
  const details = { indexes: fields.indexes.join(" ") };
  const event = { type: "index.reindexed", bankId: request.bankId, author: call, details };
  // The bank may not exist, and must not get a chain from this.
  await dependencies.ledger.write((session) =>
    appendAudit(session, { ...event, at: dependencies.now() }, SERVICE_CHAIN),
  );
  dependencies.logger.info(fields, "Reindexing");
  const runs = targets.map((target) => startReindexRun(dependencies, target, bankId));
  for (;;) {
    const indexes = await Promise.all(runs.map((run) => run.readProgress(signal)));
    yield create(ReindexResponseSchema, { indexes });
    if (indexes.every(({ queueing, done, total }) => !queueing && done === total)) {
      return;
    }
    await sleep(PROGRESS_INTERVAL_MS, undefined, { signal });
  }
}
