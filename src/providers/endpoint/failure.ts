import { ZodError } from "zod";
import { RejectedError } from "../../spi/index-store.js";
import { CONTEXT_OVERFLOW } from "../../spi/llm.js";
import { ApiFault, Unreachable } from "./api-fault.js";
import type { EndpointOptions } from "./options.js";

/** Only OpenAI and Azure have a code for it. The others say it in their own words. */
const OVERFLOW_WORDING =
  /context[ _]?(?:length|window|size|limit)|maximum model length|(?:prompt|input) is too long/i;
const CONTENT_TOO_LARGE = 413;
const REFUSAL_STATUSES = new Set([400, CONTENT_TOO_LARGE, 422]);

/** The shapes of an API's and of Node's error codes, which leave no room for quoted text. */
const API_CODE = /^[a-z]{1,20}(?:_[a-z]{1,20}){1,4}$/;
const SYSTEM_CODE = /^[A-Z][A-Z_\d]{1,50}$/;
/** Our error wraps the SDK's, which wraps fetch's, which wraps the socket's. */
const MAX_CAUSE_DEPTH = 5;

const ADVICE = new Map([
  [401, "check api_key"],
  [402, "check the account's billing"],
  [403, "check what api_key may use"],
  [404, "check api_base and model"],
  [429, "a rate limit or quota was reached"],
]);

/** A fault described in our own words, as the rest of a sentence that starts with the endpoint. */
export class EndpointProblem extends Error {
  override readonly name = "EndpointProblem";
}

/** The problem of a stream that ends with no sign that the answer is whole. */
export const UNFINISHED = "ended its reply before the answer was complete";

/** The endpoint works, and will not answer this prompt. */
export class ContentRefusal extends EndpointProblem {}

/** Whether the endpoint found fault with the request, by status or by an error in its stream. */
function isRefusal(error: unknown): error is ApiFault {
  return (
    error instanceof ApiFault && (error.status === undefined || REFUSAL_STATUSES.has(error.status))
  );
}

function isOverflow(error: unknown): boolean {
  return (
    isRefusal(error) &&
    (error.status === CONTENT_TOO_LARGE || OVERFLOW_WORDING.test(`${error.code} ${error.message}`))
  );
}

/** Something in a request that an endpoint may not support, and that a request can do without. */
export interface Feature {
  readonly name: string;
  /** How a refusal refers to it. */
  readonly wording: RegExp;
}

/** The feature that is one parameter of the body. */
export function parameter(name: string): Feature {
  return { name, wording: new RegExp(name) };
}

/** The first of `features`, if any, that the endpoint gave as its reason for refusing a request. */
export function findRejectedFeature(
  error: unknown,
  features: readonly Feature[],
): Feature | undefined {
  if (!isRefusal(error) || isOverflow(error)) {
    return undefined;
  }
  return (
    features.find(({ wording }) => wording.test(error.param ?? "")) ??
    features.find(({ wording }) => wording.test(error.message))
  );
}

function systemCode(error: unknown): string {
  let current = error;
  for (let depth = 0; depth < MAX_CAUSE_DEPTH && current instanceof Error; depth++) {
    if ("code" in current && SYSTEM_CODE.test(String(current.code))) {
      return ` (${current.code})`;
    }
    current = current.cause;
  }
  return "";
}

function describeApiError(error: ApiFault, apiKey: string | undefined): string {
  if (error.status !== undefined && error.status >= 300 && error.status < 400) {
    return `answered ${error.status}: redirects are not followed, so put the final address in api_base`;
  }
  const outcome = error.status === undefined ? "reported an error" : `answered ${error.status}`;
  const label = [error.code, error.type].find(
    (code) => typeof code === "string" && API_CODE.test(code) && !(apiKey && code.includes(apiKey)),
  );
  const advice = isOverflow(error)
    ? "the input is longer than the model reads"
    : ADVICE.get(error.status ?? 0);
  return `${outcome}${label ? ` (${label})` : ""}${advice ? `: ${advice}` : ""}`;
}

function describeProblem(error: unknown, apiKey: string | undefined): string {
  if (error instanceof EndpointProblem) {
    return error.message;
  }
  if (error instanceof Unreachable) {
    return `could not be reached${systemCode(error)}`;
  }
  if (error instanceof ApiFault) {
    return describeApiError(error, apiKey);
  }
  if (error instanceof SyntaxError || error instanceof ZodError) {
    return "sent a reply that does not follow the protocol";
  }
  return `broke off its reply${systemCode(error)}`;
}

/**
 * An error that is safe to log. Endpoints quote the key and the prompt in their messages, and so do
 * parsers, so neither the original's text nor the original itself is kept.
 */
export function toSafeError(error: unknown, options: EndpointOptions): Error {
  const problem = describeProblem(error, options.api_key);
  const message = `${options.model} at ${options.api_base} ${problem}`;
  // One caller's unacceptable text must not open the circuit breaker for everyone.
  const isAboutRequest =
    error instanceof ContentRefusal || (isRefusal(error) && error.status !== undefined);
  const safe = isAboutRequest ? new RejectedError(message) : new Error(message);
  return isOverflow(error) ? Object.assign(safe, { code: CONTEXT_OVERFLOW }) : safe;
}
