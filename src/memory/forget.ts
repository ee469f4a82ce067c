import { create } from "@bufbuild/protobuf";
import {
  type ForgetRequest,
  type ForgetResponse,
  ForgetResponseSchema,
} from "../../gen/astrocyte/v1/memory_service_pb.js";
import { invalidField } from "../errors/service-error.js";
import { createEraser, SLICE_SIZE } from "../jobs/erase.js";
import { type ErasureSelector, findErasable } from "../ledger/erase-memories.js";
import { isHeld } from "../ledger/holds.js";
import { inStage } from "../telemetry/tracing.js";
import type { MemoryDependencies } from "./dependencies.js";
import { LIMITS } from "./limits.js";
import type { Call } from "./use-cases.js";
import { checkBankId, checkChoice, checkNames, checkText, checkTime } from "./validation/fields.js";

function checkSelector(request: ForgetRequest): ErasureSelector {
  const memoryIds = checkNames(request.memoryIds, "memory_ids", LIMITS.memoryIds);
  const tags = checkNames(request.tags, "tags");
  const selector: ErasureSelector = {
    memoryIds: memoryIds.length > 0 ? memoryIds : undefined,
    tags: tags.length > 0 ? tags : undefined,
    documentId: checkText(request.documentId, "document_id", LIMITS.referenceBytes) || undefined,
    sessionId: checkText(request.sessionId, "session_id") || undefined,
    saidBefore: checkTime(request.beforeDate, "before_date"),
  };
  const isEmpty = Object.values(selector).every((condition) => condition === undefined);
  const isAll = checkChoice(request.scope, "scope", ["all"]) !== undefined;
  if (isAll && !isEmpty) {
    throw invalidField("scope", "cannot be all when a selector is set too");
  }
  if (isEmpty && !isAll) {
    throw invalidField(
      "scope",
      "must be all to erase a whole bank. Otherwise set memory_ids, tags, document_id, session_id or before_date",
    );
  }
  return selector;
}

/** Which fields were set. Their values may be personal, and must not outlive what they select. */
function nameSelectors(selector: ErasureSelector): string {
  const fields = {
    memory_ids: selector.memoryIds,
    tags: selector.tags,
    document_id: selector.documentId,
    session_id: selector.sessionId,
    before_date: selector.saidBefore,
  };
  const set = Object.entries(fields).filter(([, value]) => value !== undefined);
  return set.map(([name]) => name).join(" ") || "all";
}

export async function forget(
  dependencies: Pick<MemoryDependencies, "ledger" | "outbox" | "logger" | "now">,
  request: ForgetRequest,
  call: Call,
): Promise<ForgetResponse> {
  const { ledger, logger } = dependencies;
  const bankId = checkBankId(request.bankId);
  const selector = checkSelector(request);
  const reason = checkText(request.reason, "reason", LIMITS.referenceBytes);

  const found = await inStage("forget.find", bankId, () =>
    ledger.read((session) => findErasable(session, bankId, selector)),
  );
  const { eraseSlice, degraded } = createEraser(dependencies, {
    bankId,
    author: call,
    operation: "forget",
    details: { reason, selectors: nameSelectors(selector) },
    toEvent: (count, ids) => ({
      type: "on_forget",
      data: { deleted_count: count, archived_count: 0, memory_ids: ids },
    }),
    signal: call.signal,
  });
  // A hold refuses even a call that matches nothing, so that no erasure seems to have been done.
  if (found.length === 0 && (await ledger.read((session) => isHeld(session, bankId)))) {
    await eraseSlice(async () => ({ memoryIds: [] }));
  }
  let deletedCount = 0;
  try {
    for (let start = 0; start < found.length; start += SLICE_SIZE) {
      const memoryIds = found.slice(start, start + SLICE_SIZE);
      deletedCount += await inStage("forget.erase", bankId, () =>
        eraseSlice(async () => ({ ...selector, memoryIds })),
      );
    }
  } finally {
    // Also when nothing matched: this may be the retry of a call that failed just here.
    await ledger.eraseResidue();
    logger.info(
      { request_id: call.requestId, bank_id: bankId, deleted_count: deletedCount, reason },
      "Memories were forgotten",
    );
  }
  return create(ForgetResponseSchema, { deletedCount, degraded: [...degraded] });
}
