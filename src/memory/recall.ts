import { create } from "@bufbuild/protobuf";
import type { Hit } from "../../gen/astrocyte/v1/memory_pb.js";
import {
  type RecallRequest,
  type RecallResponse,
  RecallResponseSchema,
} from "../../gen/astrocyte/v1/memory_service_pb.js";
import { unavailable } from "../errors/service-error.js";
import { fitContext } from "../pipeline/context.js";
import { EFFORT_NAMES } from "../pipeline/retrieval/effort.js";
import { type ParsedQuery, parseQuery } from "../pipeline/retrieval/query-plan.js";
import { createRecallTrace } from "../pipeline/retrieval/recall-trace.js";
import { chargeSearch } from "../policy/homeostasis/allowance.js";
import { reportLimits } from "../policy/homeostasis/limit-error.js";
import { inStage } from "../telemetry/tracing.js";
import type { MemoryDependencies } from "./dependencies.js";
import { LIMITS } from "./limits.js";
import { capTokens, loadPolicies, maskForModel } from "./search-policy.js";
import type { Findings } from "./searcher.js";
import { toTensions } from "./tensions.js";
import type { Call } from "./use-cases.js";
import { checkBankSelection } from "./validation/bank-selection.js";
import {
  checkAmount,
  checkChoice,
  checkRequiredText,
  checkTime,
  checkTimeZone,
} from "./validation/fields.js";
import { checkFilter } from "./validation/filter.js";

const DEFAULT_RESULTS = 10;

/** Notes what each bank gave, and returns the id under which Feedback finds it. */
function logRecall(
  { recallLog, newId, now }: MemoryDependencies,
  bankIds: readonly string[],
  hits: readonly Hit[],
  cues: Findings["cues"],
): string {
  const recallId = newId();
  recallLog.add(
    bankIds.map((bankId) => ({
      bankId,
      recallId,
      at: now(),
      cue: cues?.get(bankId),
      memoryIds: [
        ...new Set(hits.filter((hit) => hit.bankId === bankId).map((hit) => hit.memoryId)),
      ],
    })),
  );
  return recallId;
}

async function search(
  dependencies: MemoryDependencies,
  request: RecallRequest,
  call: Call,
  operation: "recall" | "reflect",
): Promise<RecallResponse> {
  const startedAt = performance.now();
  const selection = checkBankSelection(request);
  const queryText = checkRequiredText(request.query, "query", LIMITS.queryBytes);
  const filter = checkFilter(request);
  const maxResults =
    checkAmount(request.maxResults, "max_results", LIMITS.results) ?? DEFAULT_RESULTS;
  const askedTokens = checkAmount(request.maxTokens, "max_tokens");
  const effort = checkChoice(request.effort, "effort", EFFORT_NAMES) ?? "balanced";
  const referenceAt =
    checkTime(request.queryReferenceDate, "query_reference_date") ??
    filter.asOf ??
    dependencies.now();
  const timeZone = checkTimeZone(request.timeZone);

  const banks = await loadPolicies(dependencies.policies, selection.bankIds);
  await inStage("recall.limits", "", () =>
    chargeSearch(dependencies.ledger, { banks, operation, now: dependencies.now() }),
  ).catch((error) => {
    reportLimits(dependencies, [error], { operation, call });
    throw error;
  });
  const maxTokens =
    operation === "recall" ? capTokens(askedTokens, banks, "recall_max_tokens") : askedTokens;

  const trace = createRecallTrace(call.signal, dependencies.armTimeoutMs);
  let query: ParsedQuery | undefined;
  function readQuery(): ParsedQuery {
    query ??= parseQuery(queryText, referenceAt, timeZone);
    return query;
  }
  const { present, findConflicts, cues, matchCount, candidateCount, isDown } =
    await dependencies.search({
      selection,
      readQuery,
      maskedQuery: maskForModel(queryText, banks),
      filter,
      effort,
      maxResults,
      explain: request.explain,
      trace,
    });
  call.signal.throwIfAborted();

  const { hits, context, truncated } = await trace.time("present", "", () =>
    fitContext(present(), maxTokens),
  );
  for (const [arm, cause] of trace.failures) {
    dependencies.logger.warn({ request_id: call.requestId, arm, cause }, "A recall arm failed");
  }
  const mustSearch = banks.some(({ policy }) => policy.escalation.degraded_mode === "error");
  if (mustSearch && isDown) {
    throw unavailable("Search");
  }
  return create(RecallResponseSchema, {
    hits,
    context,
    tensions: toTensions(findConflicts?.(hits) ?? [], hits),
    totalAvailable: matchCount,
    truncated: truncated || hits.length < matchCount,
    recallId: request.readOnly ? "" : logRecall(dependencies, selection.bankIds, hits, cues),
    degraded: [...trace.degraded].sort(),
    trace: request.explain
      ? {
          strategiesUsed: [...trace.used].sort(),
          totalCandidates: candidateCount,
          latencyMs: performance.now() - startedAt,
          stages: [...trace.stages],
        }
      : undefined,
  });
}

/** Searches. The search behind a reflection counts as `reflect`, and has no ceiling of its own. */
export function recall(
  dependencies: MemoryDependencies,
  request: RecallRequest,
  call: Call,
  operation: "recall" | "reflect",
): Promise<RecallResponse> {
  return dependencies.searchQueue.run(call.signal, () =>
    search(dependencies, request, call, operation),
  );
}
