import { APIConnectionError, APIError } from "openai";
import { ZodError } from "zod";
import { RejectedError } from "../../spi/index-store.js";
import type { ConnectionOptions } from "./options.js";

/** The `code` of the error for a prompt that the model cannot hold. Callers may send less. */
const CONTEXT_OVERFLOW = "context_length_exceeded";

/** Only OpenAI and Azure have a code for it. The others say it in their own words. */
const OVERFLOW_WORDING =
  /context[ _]?(?:length|window|size)|maximum model length|(?:prompt|input) is too long/i;
const REFUSAL_STATUSES = new Set([400, 413, 422]);

/** The shapes of an API's and of Node's error codes, which leave no room for quoted text. */
const API_CODE = /^[a-z]{1,20}(?:_[a-z]{1,20}){1,4}$/;
const SYSTEM_CODE = /^[A-Z][A-Z_\d]{1,50}$/;
/** The SDK wraps fetch's error, which wraps the socket's. */
const MAX_CAUSE_DEPTH = 4;

const ADVICE = new Map([
  [401, "check api_key"],
  [403, "check what api_key may use"],
  [404, "check api_base and model"],
  [429, "a rate limit or quota was reached"],
]);

/** A fault described in our own words, as the rest of a sentence that starts with the endpoint. */
export class EndpointProblem extends Error {
  override readonly name = "EndpointProblem";
}

/** The endpoint works, and will not answer this prompt. */
export class ContentRefusal extends EndpointProblem {}

/** Whether the endpoint found fault with the request, by status or by an error in its stream. */
function isRefusal(error: unknown): error is APIError {
  return (
    error instanceof APIError && (error.status === undefined || REFUSAL_STATUSES.has(error.status))
  );
}

function isOverflow(error: unknown): boolean {
  return isRefusal(error) && OVERFLOW_WORDING.test(`${error.code} ${error.message}`);
}

/** Which of `parameters`, if any, the endpoint gave as its reason for refusing a request. */
export function findRejectedParameter(
  error: unknown,
  parameters: readonly string[],
): string | undefined {
  if (!isRefusal(error) || isOverflow(error)) {
    return undefined;
  }
  return (
    parameters.find((name) => name === error.param) ??
    parameters.find((name) => error.message.includes(name))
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

function describeApiError(error: APIError, apiKey: string | undefined): string {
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
  if (error instanceof APIConnectionError) {
    return `could not be reached${systemCode(error)}`;
  }
  if (error instanceof APIError) {
    return describeApiError(error, apiKey);
  }
  if (error instanceof SyntaxError || error instanceof ZodError) {
    return "sent a reply that does not follow the OpenAI protocol";
  }
  return `broke off its reply${systemCode(error)}`;
}

/**
 * An error that is safe to log. Endpoints quote the key and the prompt in their messages, and so do
 * parsers, so neither the original's text nor the original itself is kept.
 */
export function toSafeError(error: unknown, options: ConnectionOptions): Error {
  const problem = describeProblem(error, options.api_key);
  const message = `${options.model} at ${options.api_base} ${problem}`;
  // One caller's unacceptable text must not open the circuit breaker for everyone.
  const isAboutRequest =
    error instanceof ContentRefusal || (isRefusal(error) && error.status !== undefined);
  const safe = isAboutRequest ? new RejectedError(message) : new Error(message);
  return isOverflow(error) ? Object.assign(safe, { code: CONTEXT_OVERFLOW }) : safe;
}
