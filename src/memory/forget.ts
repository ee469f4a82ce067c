import { setImmediate as yieldToEventLoop } from "node:timers/promises";
import { create } from "@bufbuild/protobuf";
import {
  type ForgetRequest,
  type ForgetResponse,
  ForgetResponseSchema,
} from "../../gen/astrocyte/v1/memory_service_pb.js";
import { invalidField } from "../errors/service-error.js";
import { lockBank } from "../ledger/banks.js";
import { type ErasureSelector, eraseMemories, findErasable } from "../ledger/erase-memories.js";
import type { MemoryDependencies } from "./dependencies.js";
import { LIMITS } from "./limits.js";
import type { Call } from "./use-cases.js";
import { checkBankId, checkChoice, checkNames, checkText, checkTime } from "./validation/fields.js";

/** The most memories in one transaction, so that erasing a large bank does not hold up other calls. */
const SLICE_SIZE = 250;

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

export async function forget(
  { ledger, outbox, logger, now }: MemoryDependencies,
  request: ForgetRequest,
  call: Call,
): Promise<ForgetResponse> {
  const bankId = checkBankId(request.bankId);
  const selector = checkSelector(request);
  const reason = checkText(request.reason, "reason", LIMITS.referenceBytes);

  const found = await ledger.read((session) => findErasable(session, bankId, selector));
  const degraded = new Set<string>();
  let deletedCount = 0;
  try {
    for (let start = 0; start < found.length; start += SLICE_SIZE) {
      call.signal.throwIfAborted();
      const memoryIds = found.slice(start, start + SLICE_SIZE);
      const { erasure, change } = await ledger.write(async (session) => {
        await lockBank(session, bankId, now());
        const erased = await eraseMemories(session, bankId, { ...selector, memoryIds });
        // An index that has failed once is not waited for again.
        const pending = { bankId, versionIds: erased.versionIds, postponed: [...degraded] };
        return { erasure: erased, change: await outbox.enqueue(session, pending) };
      });
      deletedCount += erasure.memoryCount;
      for (const target of await outbox.apply(change, call.signal)) {
        degraded.add(target);
      }
      await yieldToEventLoop();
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
