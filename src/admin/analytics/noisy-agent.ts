import { create } from "@bufbuild/protobuf";
import { timestampFromMs } from "@bufbuild/protobuf/wkt";
import {
  type NoisyAgent,
  NoisyAgentSchema,
  type ResumeBankRequest,
  type ResumeBankResponse,
  ResumeBankResponseSchema,
} from "../../../gen/astrocyte/v1/analytics_pb.js";
import { pardonBank } from "../../analytics/noisy/watch-bank.js";
import { findNoisyBank } from "../../ledger/analytics/noisy-banks.js";
import { appendAudit } from "../../ledger/audit/append-audit.js";
import { lockBank } from "../../ledger/banks.js";
import type { Session } from "../../ledger/ledger.js";
import type { BankRow } from "../../ledger/schema.js";
import type { NoisyBankRow } from "../../ledger/tables/analytics.js";
import { LIMITS } from "../../memory/limits.js";
import type { Call } from "../../memory/use-cases.js";
import { checkText } from "../../memory/validation/fields.js";
import { isInForce, signalsOf } from "../../policy/homeostasis/restraint.js";
import { logPolicyEvent } from "../../telemetry/policy-event.js";
import { requireBank } from "../banks/bank-message.js";
import type { AdminDependencies } from "../dependencies.js";
import { prepareBank } from "./prepare.js";

/** The verdict that holds on a bank now, if any. */
export async function findVerdict(
  session: Session,
  { policies, now }: AdminDependencies,
  bank: BankRow,
): Promise<NoisyBankRow | undefined> {
  const verdict = await findNoisyBank(session, bank.id);
  const policy = policies.ofRow(bank.id, bank).analytics.noisy_agent;
  return verdict !== undefined && isInForce(verdict, policy, now()) ? verdict : undefined;
}

export function toNoisyAgent(verdict: NoisyBankRow): NoisyAgent {
  return create(NoisyAgentSchema, {
    action: verdict.action,
    signals: signalsOf(verdict),
    detectedAt: timestampFromMs(verdict.detected_at),
    endsAt: verdict.ends_at === null ? undefined : timestampFromMs(verdict.ends_at),
  });
}

export async function resumeBank(
  dependencies: AdminDependencies,
  request: ResumeBankRequest,
  call: Call,
): Promise<ResumeBankResponse> {
  const { ledger, logger, now } = dependencies;
  const reason = checkText(request.reason, "reason", LIMITS.referenceBytes);
  const { id: bankId } = await prepareBank(dependencies, request);
  const ended = await ledger.write(async (session) => {
    const bank = requireBank(await lockBank(session, bankId, 0));
    const verdict = await findVerdict(session, dependencies, bank);
    const at = now();
    await pardonBank(session, bankId, at);
    const details = { action: verdict?.action ?? "", reason };
    await appendAudit(session, { type: "bank.resumed", bankId, author: call, at, details });
    return verdict;
  });
  if (ended !== undefined) {
    const event = { event: "bank_resumed", message: "A noisy bank was resumed" };
    logPolicyEvent(logger, { ...event, bankId, call, data: { action: ended.action } });
  }
  return create(ResumeBankResponseSchema, { ended: ended && toNoisyAgent(ended) });
}
