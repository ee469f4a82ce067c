import { setTimeout as sleep } from "node:timers/promises";
import { create } from "@bufbuild/protobuf";
import { ErrorReason } from "../../gen/astrocyte/v1/errors_pb.js";
import {
  type FeedbackRequest,
  type FeedbackResponse,
  FeedbackResponseSchema,
} from "../../gen/astrocyte/v1/memory_service_pb.js";
import { invalidField, notConfigured, ServiceError, unavailable } from "../errors/service-error.js";
import { lockBank } from "../ledger/banks.js";
import { loadMemories } from "../ledger/read-memories.js";
import { claimFeedback, findRecalledIds } from "../ledger/usage.js";
import { bestCosine } from "../pipeline/embedding/vectors.js";
import type { LearningSettings } from "../pipeline/learning/settings.js";
import {
  applyVerdict,
  statedVerdict,
  type Verdict,
  verdictByAlignment,
} from "../pipeline/learning/verdict.js";
import type { MemoryDependencies } from "./dependencies.js";
import { LIMITS } from "./limits.js";
import { loadPolicies, maskForModel } from "./search-policy.js";
import type { Call } from "./use-cases.js";
import { checkBankId, checkNames, checkRequiredText, checkText } from "./validation/fields.js";

/** Another replica records its recall just behind its reply, so feedback can arrive first. */
const WAITS_FOR_REPLICA_MS = [0, 125, 250, 750];

function checkVerdict(request: FeedbackRequest, settings: LearningSettings): Verdict {
  const helpful = checkNames(request.helpfulIds, "helpful_ids", LIMITS.results);
  const unhelpful = checkNames(request.unhelpfulIds, "unhelpful_ids", LIMITS.results);
  const hasIds = helpful.length + unhelpful.length > 0;
  const hasResponse = checkText(request.response, "response", LIMITS.queryBytes).trim() !== "";
  if (hasIds === hasResponse) {
    throw invalidField(
      "response",
      "or else helpful_ids and unhelpful_ids must be set, but not both",
    );
  }
  if (unhelpful.some((id) => helpful.includes(id))) {
    throw invalidField("unhelpful_ids", "names a memory that is in helpful_ids too");
  }
  return statedVerdict(helpful, unhelpful, settings);
}

/** The ids of the memories that a recall returned from the bank. */
async function requireRecall(
  { ledger, recallLog }: MemoryDependencies,
  bankId: string,
  recallId: string,
  call: Call,
): Promise<string[]> {
  await recallLog.flush();
  for (const waitMs of ledger.isShared ? WAITS_FOR_REPLICA_MS : [0]) {
    await sleep(waitMs, undefined, call);
    const recalledIds = await ledger.read((session) => findRecalledIds(session, bankId, recallId));
    if (recalledIds !== undefined) {
      return recalledIds;
    }
  }
  const message = "The bank has no such recall. Recalls are kept for a day";
  throw new ServiceError(ErrorReason.RECALL_NOT_FOUND, message, { field: "recall_id" });
}

async function judgeByResponse(
  { ledger, models, policies, learning }: MemoryDependencies,
  request: FeedbackRequest,
  recalledIds: readonly string[],
  call: Call,
): Promise<Verdict> {
  if (models === undefined) {
    const message =
      "response cannot be judged in the engine tier, which has no embedding model. Set helpful_ids and unhelpful_ids";
    throw notConfigured(message, "response");
  }
  const text = maskForModel(request.response, await loadPolicies(policies, [request.bankId]));
  let model: string;
  let vectors: Float32Array[];
  try {
    const ready = models.require();
    const embedded = await ready.embedDocuments([{ text, contentType: "text" }], call.signal);
    model = ready.id;
    vectors = embedded.flatMap(({ embedding }) => embedding.vectors);
  } catch (error) {
    call.signal.throwIfAborted();
    throw unavailable("The embedding model", error);
  }
  const scope = { bankId: request.bankId, model };
  const records = await ledger.read((session) => loadMemories(session, scope, recalledIds));
  const judged = records.flatMap(({ memoryId, embedding }) =>
    embedding === undefined
      ? []
      : {
          memoryId,
          cosine: Math.max(...vectors.map((vector) => bestCosine(vector, embedding.vectors))),
        },
  );
  return verdictByAlignment(judged, learning);
}

export async function feedback(
  dependencies: MemoryDependencies,
  request: FeedbackRequest,
  call: Call,
): Promise<FeedbackResponse> {
  const { ledger, learning, now } = dependencies;
  const bankId = checkBankId(request.bankId);
  const recallId = checkRequiredText(request.recallId, "recall_id");
  const stated = checkVerdict(request, learning);

  const recalledIds = await requireRecall(dependencies, bankId, recallId, call);
  const verdict =
    request.response.trim() === ""
      ? stated
      : await judgeByResponse(dependencies, request, recalledIds, call);

  return ledger.write(async (session) => {
    const scope = { bankId, settings: learning, now: now() };
    await lockBank(session, bankId, scope.now);
    const claimed = await claimFeedback(session, bankId, recallId, scope.now);
    const counts =
      claimed &&
      (await applyVerdict(session, scope, verdict, { ...claimed, memoryIds: recalledIds }));
    return create(FeedbackResponseSchema, counts);
  });
}
