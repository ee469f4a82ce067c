import type { RecallRequest } from "../../../gen/astrocyte/v1/memory_service_pb.js";
import { invalidField } from "../../errors/service-error.js";
import { type BankSelection, STRATEGIES } from "../../pipeline/retrieval/multi-bank.js";
import { LIMITS } from "../limits.js";
import { checkAmount, checkBankId, checkChoice, checkCount } from "./fields.js";

const DEFAULT_RESULTS_TO_STOP = 3;

function checkBankIds({ bankId, banks }: RecallRequest): string[] {
  if (banks.length === 0) {
    return [checkBankId(bankId)];
  }
  if (bankId !== "") {
    throw invalidField("banks", "cannot be set together with bank_id");
  }
  checkCount(banks, "banks", LIMITS.banks);
  return [...new Set(banks.map((each, index) => checkBankId(each, `banks[${index}]`)))];
}

/** Checks which banks a recall covers, and how. */
export function checkBankSelection(request: RecallRequest): BankSelection {
  const bankIds = checkBankIds(request);
  const strategy = checkChoice(request.strategy, "strategy", STRATEGIES) ?? "parallel";
  const weights = new Map(Object.entries(request.bankWeights));
  for (const [bankId, weight] of weights) {
    if (!bankIds.includes(bankId)) {
      throw invalidField("bank_weights", "names a bank that is not being searched");
    }
    if (!(weight > 0 && Number.isFinite(weight))) {
      throw invalidField("bank_weights", `must give ${bankId} a finite weight above 0`);
    }
  }
  const enough = checkAmount(request.minResultsToStop, "min_results_to_stop", LIMITS.results);
  if (enough !== undefined && strategy !== "cascade") {
    throw invalidField("min_results_to_stop", "applies only to the cascade strategy");
  }
  return { bankIds, strategy, weights, enough: enough ?? DEFAULT_RESULTS_TO_STOP };
}
