import { create } from "@bufbuild/protobuf";
import {
  type RecallRequest,
  type RecallResponse,
  type ReflectRequest,
  type ReflectResponse,
  ReflectResponseSchema,
  type StreamReflectResponse,
  StreamReflectResponseSchema,
  type Usage,
} from "../../gen/astrocyte/v1/memory_service_pb.js";
import { describeError } from "../errors/describe-error.js";
import { unavailable } from "../errors/service-error.js";
import { type Answer, extractiveAnswer, noAnswer } from "../pipeline/reflection/answer.js";
import { MIN_ROOM, planCompletion, roomBeside } from "../pipeline/reflection/window.js";
import { isContextOverflow, type Llm } from "../spi/llm.js";
import type { Logger } from "../telemetry/logger.js";
import { inStage } from "../telemetry/tracing.js";
import { type Completion, streamCompletion, toDeltas } from "./reflect-completion.js";
import { answerBudget, askersDay, toRecallRequest, validateReflect } from "./reflect-request.js";
import type { Call, MemoryUseCases } from "./use-cases.js";

/** What a reflection's search found. With an engine's own `answer`, the hits are its sources. */
export type Grounds = RecallResponse & { readonly answer?: Answer | undefined };

export interface ReflectOptions {
  readonly recall: (
    request: RecallRequest,
    call: Call,
    question: ReflectRequest,
  ) => Promise<Grounds>;
  /** Gives the request as the banks' policies let it be answered. */
  readonly applyPolicy: (request: ReflectRequest) => Promise<ReflectRequest>;
  /** With none, answers are extractive. */
  readonly llm: Llm | undefined;
  /** Told what each call to it cost, however the call ended. */
  readonly recordSpend: (bankId: string, usage: Usage) => Promise<void>;
  readonly logger: Logger;
  /** Unix milliseconds. */
  readonly now: () => number;
}

interface Reflection extends ReflectOptions {
  readonly request: ReflectRequest;
  readonly call: Call;
  /** Deltas that have reached the caller cannot be replaced by another answer. */
  readonly sendsDeltas: boolean;
}

interface Outcome {
  readonly answer: Answer;
  readonly usage?: Usage;
  readonly hasLlmFailed?: boolean;
}

/** Yields the deltas of an answer, and returns `Result`. */
type Streamed<Result> = AsyncGenerator<StreamReflectResponse, Result>;

function isOverflow(completion: Completion): boolean {
  return "error" in completion && !completion.hasSentText && isContextOverflow(completion.error);
}

async function* askModel(
  llm: Llm,
  { hits, tensions }: Grounds,
  reflection: Reflection,
): Streamed<Completion> {
  const { request, call, logger, now } = reflection;
  const today = askersDay(request, now());
  const inputs = {
    question: request,
    hits,
    tensions,
    today,
    maxAnswerTokens: answerBudget(request),
  };
  const plan = planCompletion({ ...inputs, room: roomBeside(request, llm.contextWindow) });
  const record = (usage: Usage): Promise<void> =>
    reflection.recordSpend(hits[0]?.bankId ?? "", usage);
  const completion = yield* streamCompletion(llm, plan, call.signal, record);
  if (!isOverflow(completion) || plan.roomUsed <= MIN_ROOM) {
    return completion;
  }
  logger.warn(
    { request_id: call.requestId, context_window: llm.contextWindow },
    "The LLM found the prompt too long, so half is being sent. Lower context_window",
  );
  const room = Math.max(MIN_ROOM, Math.floor(plan.roomUsed / 2));
  return yield* streamCompletion(llm, planCompletion({ ...inputs, room }), call.signal, record);
}

async function* answerFrom(grounds: Grounds, reflection: Reflection): Streamed<Outcome> {
  if (grounds.answer !== undefined) {
    yield* toDeltas(grounds.answer.answer);
    return { answer: grounds.answer };
  }
  const { hits } = grounds;
  const { request, call, llm, logger } = reflection;
  const completion = llm && hits.length > 0 ? yield* askModel(llm, grounds, reflection) : undefined;
  if (completion !== undefined) {
    if ("answer" in completion) {
      return completion;
    }
    call.signal.throwIfAborted();
    if (completion.hasSentText && reflection.sendsDeltas) {
      throw unavailable("the LLM", completion.error);
    }
    logger.warn(
      { request_id: call.requestId, cause: describeError(completion.error) },
      "The LLM failed, so the answer is extractive",
    );
  }
  const answer = hits.length > 0 ? extractiveAnswer(hits, answerBudget(request)) : noAnswer();
  yield* toDeltas(answer.answer);
  return { answer, usage: completion?.usage, hasLlmFailed: completion !== undefined };
}

async function* respond(reflection: Reflection): Streamed<ReflectResponse> {
  const { request, call, llm, recall, applyPolicy } = reflection;
  validateReflect(request, llm);
  const recalled = await inStage("reflect.recall", "", () =>
    recall(toRecallRequest(request), call, request),
  );
  const allowed = await inStage("reflect.policy", "", () => applyPolicy(request));
  const governed = { ...reflection, request: allowed };
  const { answer, usage, hasLlmFailed } = yield* answerFrom(recalled, governed);
  return create(ReflectResponseSchema, {
    ...answer,
    sources: request.includeSources === false ? [] : answer.sources,
    usage: usage ?? {},
    degraded: hasLlmFailed ? [...recalled.degraded, "llm"] : recalled.degraded,
    recallId: recalled.recallId,
    trace: recalled.trace,
  });
}

/** Creates Reflect and StreamReflect, which differ only in whether the deltas are sent. */
export function createReflect(
  options: ReflectOptions,
): Pick<MemoryUseCases, "reflect" | "streamReflect"> {
  return {
    async reflect(request, call): Promise<ReflectResponse> {
      const steps = respond({ ...options, request, call, sendsDeltas: false });
      let step = await steps.next();
      while (!step.done) {
        step = await steps.next();
      }
      return step.value;
    },

    async *streamReflect(request, call): Streamed<void> {
      const result = yield* respond({ ...options, request, call, sendsDeltas: true });
      yield create(StreamReflectResponseSchema, { event: { case: "result", value: result } });
    },
  };
}
