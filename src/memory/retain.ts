import { setImmediate as yieldToEventLoop } from "node:timers/promises";
import { create } from "@bufbuild/protobuf";
import { codeToString } from "@connectrpc/connect/protocol-connect";
import {
  type BatchRetainRequest,
  type BatchRetainResponse,
  BatchRetainResponseSchema,
  type RetainRequest,
  type RetainResponse,
  RetainResponseSchema,
  type RetainResult,
  RetainResultSchema,
} from "../../gen/astrocyte/v1/memory_service_pb.js";
import { invalidField, ServiceError } from "../errors/service-error.js";
import type { GovernedBank } from "../policy/homeostasis/allowance.js";
import { reportLimits } from "../policy/homeostasis/limit-error.js";
import { inStage } from "../telemetry/tracing.js";
import type { MemoryDependencies } from "./dependencies.js";
import { LIMITS } from "./limits.js";
import { rationItems } from "./ration-items.js";
import { noteReplay } from "./replays.js";
import { restrainItems } from "./restrain-items.js";
import { screenContent } from "./screen-content.js";
import { type NewItem, type Outcome, storeItems } from "./store-items.js";
import type { Call } from "./use-cases.js";
import { checkContent, type ItemFields } from "./validation/content.js";
import { checkBankId, checkCount, checkText } from "./validation/fields.js";

/** The fields that a single retain's response and a batch's result have in common. */
type Receipt = Omit<RetainResponse, "$typeName"> & { readonly isReplay?: boolean };

function checkItem(
  dependencies: MemoryDependencies,
  bank: GovernedBank,
  item: ItemFields,
  call: Call,
): NewItem | ServiceError {
  try {
    const idempotencyKey = checkText(item.idempotencyKey, "idempotency_key");
    return { ...screenContent(dependencies, bank, checkContent(item), call), idempotencyKey };
  } catch (error) {
    if (error instanceof ServiceError) {
      return error;
    }
    throw error;
  }
}

async function checkItems(
  dependencies: MemoryDependencies,
  bank: GovernedBank,
  items: readonly ItemFields[],
  call: Call,
): Promise<(NewItem | ServiceError)[]> {
  const checked: (NewItem | ServiceError)[] = [];
  for (const item of items) {
    checked.push(checkItem(dependencies, bank, item, call));
    if (bank.policy.barriers.pii.mode !== "disabled") {
      // Scanning a whole batch at once would hold up other calls.
      await yieldToEventLoop();
      call.signal.throwIfAborted();
    }
  }
  return checked;
}

function toReceipt(item: NewItem, outcome: Outcome): Receipt | ServiceError {
  if (outcome instanceof ServiceError) {
    return outcome;
  }
  return {
    ...outcome,
    stored: !outcome.deduplicated,
    duplicateOf: outcome.duplicateOf ?? "",
    piiTypes: item.piiTypes,
    droppedMetadataKeys: item.droppedMetadataKeys,
  };
}

/** Gives one outcome for each item, in order. */
async function retainItems(
  dependencies: MemoryDependencies,
  bankId: string,
  items: readonly ItemFields[],
  call: Call,
): Promise<(Receipt | ServiceError)[]> {
  const bank = { bankId, policy: await dependencies.policies.forBank(bankId) };
  const checked = await inStage("retain.screen", bankId, () =>
    checkItems(dependencies, bank, items, call),
  );
  const rationed = await inStage("retain.limits", bankId, async () =>
    rationItems(dependencies, bank, await restrainItems(dependencies, bank, checked)),
  );
  const valid = rationed.flatMap((item) => (item instanceof ServiceError ? [] : item));
  const stored = await storeItems(dependencies, bank, valid, call);
  reportLimits(dependencies, [...rationed, ...stored], { operation: "retain", call });
  return rationed.flatMap((item) =>
    item instanceof ServiceError ? item : stored.splice(0, 1).map((each) => toReceipt(item, each)),
  );
}

export async function retain(
  dependencies: MemoryDependencies,
  request: RetainRequest,
  call: Call,
): Promise<RetainResponse> {
  const bankId = checkBankId(request.bankId);
  const [outcome] = await dependencies.retainQueue.run(call.signal, () =>
    retainItems(dependencies, bankId, [request], call),
  );
  if (outcome === undefined || outcome instanceof ServiceError) {
    throw outcome;
  }
  return noteReplay(create(RetainResponseSchema, outcome), outcome.isReplay);
}

function toResult(outcome: Receipt | ServiceError, call: Call): RetainResult {
  if (outcome instanceof ServiceError) {
    const detail = outcome.toDetail(call.requestId);
    const error = { code: codeToString(outcome.code), message: outcome.message, detail };
    return create(RetainResultSchema, { error });
  }
  return noteReplay(create(RetainResultSchema, outcome), outcome.isReplay);
}

export async function batchRetain(
  dependencies: MemoryDependencies,
  request: BatchRetainRequest,
  call: Call,
): Promise<BatchRetainResponse> {
  const bankId = checkBankId(request.bankId);
  checkCount(request.items, "items", LIMITS.batchItems);
  if (request.items.length === 0) {
    throw invalidField("items", "is required");
  }
  const outcomes = await dependencies.retainQueue.run(call.signal, () =>
    retainItems(dependencies, bankId, request.items, call),
  );
  const results = outcomes.map((outcome) => toResult(outcome, call));
  return create(BatchRetainResponseSchema, { results });
}
