import { setImmediate as yieldToEventLoop } from "node:timers/promises";
import { create } from "@bufbuild/protobuf";
import {
  type QueueDerivationsRequest,
  type QueueDerivationsResponse,
  QueueDerivationsResponseSchema,
  type RetryDerivationsRequest,
  type RetryDerivationsResponse,
  RetryDerivationsResponseSchema,
} from "../../../gen/astrocyte/v1/derivation_pb.js";
import type { Config } from "../../config/schema.js";
import { whyNoDerivation } from "../../config/sections/derivation.js";
import { notConfigured } from "../../errors/service-error.js";
import { appendAudit } from "../../ledger/audit/append-audit.js";
import { findBank, lockBank } from "../../ledger/banks.js";
import { retryFailedJobs } from "../../ledger/derivation/job-backlog.js";
import { findVersionsAfter, queueJobs } from "../../ledger/derivation/queue-jobs.js";
import type { Session } from "../../ledger/ledger.js";
import { DERIVATION_KINDS } from "../../ledger/tables/derivation.js";
import type { Call } from "../../memory/use-cases.js";
import { checkBankId } from "../../memory/validation/fields.js";
import { requireBank } from "../banks/bank-message.js";
import type { AdminDependencies } from "../dependencies.js";

/** The most versions in one transaction, so that a large bank does not hold up other calls. */
const SLICE_SIZE = 1000;

function requireDerivation(config: Config): void {
  const reason = whyNoDerivation(config);
  if (reason !== undefined) {
    throw notConfigured(`Nothing is derived ${reason}`);
  }
}

function audit(
  session: Session,
  job: string,
  bankId: string,
  call: Call,
  at: number,
): Promise<void> {
  return appendAudit(session, {
    type: "job.requested",
    bankId,
    author: call,
    at,
    details: { job },
  });
}

export async function retryDerivations(
  { config, ledger, now }: AdminDependencies,
  request: RetryDerivationsRequest,
  call: Call,
): Promise<RetryDerivationsResponse> {
  const bankId = request.bankId && checkBankId(request.bankId);
  requireDerivation(config);
  const retriedCount = await ledger.write(async (session) => {
    if (bankId !== "") {
      requireBank(await lockBank(session, bankId, now()));
    }
    await audit(session, "derive:retry", bankId, call, now());
    return retryFailedJobs(session, bankId, now());
  });
  return create(RetryDerivationsResponseSchema, { retriedCount });
}

/** Queues each kind of work that is on in a bank, for the memories that have not had it. */
export async function queueDerivations(
  { config, ledger, policies, now }: AdminDependencies,
  request: QueueDerivationsRequest,
  call: Call,
): Promise<QueueDerivationsResponse> {
  const bankId = checkBankId(request.bankId);
  requireDerivation(config);
  requireBank(await ledger.read((session) => findBank(session, bankId)));
  const { derivation } = await policies.forBank(bankId);
  const kinds = DERIVATION_KINDS.filter((kind) => derivation[kind]);
  if (kinds.length === 0) {
    throw notConfigured("Every kind of derivation is turned off in this bank", "bank_id");
  }
  await ledger.write((session) => audit(session, "derive:queue", bankId, call, now()));

  async function queueSlice(
    session: Session,
    after: number,
  ): Promise<[number, number | undefined]> {
    await lockBank(session, bankId, now());
    const versions = await findVersionsAfter(session, bankId, after, SLICE_SIZE);
    const versionIds = versions.map((version) => version.id);
    let count = 0;
    for (const kind of kinds) {
      count += await queueJobs(session, { bankId, kind, versionIds, now: now() });
    }
    return [count, versions[SLICE_SIZE - 1]?.sequence];
  }

  let queuedCount = 0;
  for (let next: number | undefined = 0; next !== undefined; ) {
    call.signal.throwIfAborted();
    const after: number = next;
    const [count, last] = await ledger.write((session) => queueSlice(session, after));
    queuedCount += count;
    next = last;
    await yieldToEventLoop();
  }
  return create(QueueDerivationsResponseSchema, { queuedCount });
}
