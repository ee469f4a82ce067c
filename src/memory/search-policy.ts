import { create } from "@bufbuild/protobuf";
import {
  DispositionsSchema,
  type ReflectRequest,
} from "../../gen/astrocyte/v1/memory_service_pb.js";
import { TRAITS } from "../pipeline/reflection/prompt.js";
import { strictest } from "../policy/bank-policy.js";
import { maskText } from "../policy/barriers/find-pii.js";
import type { GovernedBank } from "../policy/homeostasis/allowance.js";
import type { Policies } from "../policy/policies.js";
import { answerBudget, toRecallRequest } from "./reflect-request.js";
import { checkBankSelection } from "./validation/bank-selection.js";

export function loadPolicies(
  policies: Policies,
  bankIds: readonly string[],
): Promise<GovernedBank[]> {
  return Promise.all(
    bankIds.map(async (bankId) => ({ bankId, policy: await policies.forBank(bankId) })),
  );
}

/** A caller's text as a model may see it. Models may be remote, and never saw what banks redact. */
export function maskForModel(text: string, banks: readonly GovernedBank[]): string {
  const piiPolicies = banks.map(({ policy }) => policy.barriers.pii);
  return maskText(text, piiPolicies);
}

/** What the caller asked for, lowered to the strictest of the banks' ceilings. */
export function capTokens(
  asked: number | undefined,
  banks: readonly GovernedBank[],
  ceiling: "recall_max_tokens" | "reflect_max_tokens",
): number | undefined {
  return strictest([asked, ...banks.map(({ policy }) => policy.homeostasis[ceiling])]);
}

/** The request that is put to the model: masked, capped, and with the traits that the banks agree on. */
export async function applyReflectPolicy(
  policies: Policies,
  request: ReflectRequest,
): Promise<ReflectRequest> {
  const banks = await loadPolicies(policies, checkBankSelection(toRecallRequest(request)).bankIds);
  const dispositions = create(DispositionsSchema);
  for (const trait of TRAITS) {
    const [level = 0, ...others] = new Set(banks.map(({ policy }) => policy.defaults[trait]));
    dispositions[trait] = request.dispositions?.[trait] || (others.length === 0 ? level : 0);
  }
  return {
    ...request,
    query: maskForModel(request.query, banks),
    maxTokens: capTokens(answerBudget(request), banks, "reflect_max_tokens") ?? 0,
    dispositions,
  };
}
