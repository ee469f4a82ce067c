import { create } from "@bufbuild/protobuf";
import { timestampMs } from "@bufbuild/protobuf/wkt";
import {
  type RecallRequest,
  RecallRequestSchema,
  type ReflectRequest,
} from "../../gen/astrocyte/v1/memory_service_pb.js";
import { invalidField, limitExceeded } from "../errors/service-error.js";
import { TRAITS } from "../pipeline/reflection/prompt.js";
import { MIN_ROOM, roomBeside } from "../pipeline/reflection/window.js";
import type { Llm } from "../spi/llm.js";
import { dayOf } from "../text/calendar.js";

/** Twice Recall's default, since an answer often joins several memories. */
const DEFAULT_MAX_RESULTS = 20;
/** A few paragraphs. */
const DEFAULT_MAX_TOKENS = 1024;
const HIGHEST_TRAIT_LEVEL = 5;

/** Checks what Recall does not. It runs first, so that a refused request teaches the bank nothing. */
export function validateReflect(request: ReflectRequest, llm: Llm | undefined): void {
  if (request.maxTokens < 0) {
    throw invalidField("max_tokens", "must not be negative");
  }
  for (const trait of TRAITS) {
    const level = request.dispositions?.[trait] ?? 0;
    if (level < 0 || level > HIGHEST_TRAIT_LEVEL) {
      throw invalidField(`dispositions.${trait}`, `must be from 1 to ${HIGHEST_TRAIT_LEVEL}`);
    }
  }
  if (llm !== undefined && roomBeside(request, llm.contextWindow) < MIN_ROOM) {
    const problem = `is too long for the model's window of ${llm.contextWindow} tokens`;
    throw limitExceeded("query", problem);
  }
}

/** The search behind a reflection. `max_tokens` limits the answer, so it is not passed on. */
export function toRecallRequest(request: ReflectRequest): RecallRequest {
  const { $typeName, maxTokens, includeSources, dispositions, ...shared } = request;
  return create(RecallRequestSchema, {
    ...shared,
    maxResults: request.maxResults || DEFAULT_MAX_RESULTS,
  });
}

/** The most tokens that the answer may have. */
export function answerBudget(request: ReflectRequest): number {
  return request.maxTokens || DEFAULT_MAX_TOKENS;
}

/** The asker's "today", in days since 1970. Recall must have accepted the request. */
export function askersDay(request: ReflectRequest, now: number): number {
  const reference = request.queryReferenceDate ?? request.asOf;
  return dayOf(reference === undefined ? now : timestampMs(reference), request.timeZone);
}
