import type { DescMethod } from "@bufbuild/protobuf";
import { Code } from "@connectrpc/connect";
import type { AstrocyteError } from "./error.js";

/** The first pause between attempts. Each later one is twice as long, up to the longest. */
const FIRST_PAUSE_MS = 200;
const LONGEST_PAUSE_MS = 5000;

/** By the API's naming, these only read. */
const READING = /^(Get|List|Query|Verify|Diagnose)/;

/** Retains carry keys, and only the first feedback on a recall counts. */
const REPEATABLE = new Set([
  "Retain",
  "BatchRetain",
  "Recall",
  "Reflect",
  "StreamReflect",
  "Feedback",
]);

/** Whether a call may be sent again when its first attempt might have had its effect. */
export function isSafeToRepeat({ name }: DescMethod): boolean {
  return REPEATABLE.has(name) || READING.test(name);
}

/** How long to wait after a failed attempt, counted from 1. Undefined if waiting would not help. */
export function pauseAfter(error: AstrocyteError, attempt: number): number | undefined {
  if (error.code !== Code.Unavailable && error.retryDelayMs === undefined) {
    return undefined;
  }
  const backoffMs = Math.min(FIRST_PAUSE_MS * 2 ** (attempt - 1), LONGEST_PAUSE_MS);
  // The random part keeps callers that failed together from coming back together.
  return (error.retryDelayMs ?? backoffMs / 2) + (Math.random() * backoffMs) / 2;
}
