import { QdrantClientResourceExhaustedError } from "@qdrant/js-client-rest";
import { z } from "zod";
import { RejectedError } from "../../spi/index-store.js";

const REFUSAL_STATUSES = new Set([400, 413, 422]);
const TOO_MANY_REQUESTS = 429;

/**
 * Qdrant also answers 400 when the fault is in the collection's state: a missing index, a limit
 * that was lowered, a full quota. The same request can succeed later, so these are not refusals.
 */
const STATE_PROBLEMS = [
  /Index required but not found for "\w{1,20}"/,
  /Limit exceeded \d+ > \d+ for "[a-z_ ]{1,20}"/,
  /(?:Filter condition|Condition size) limit reached \(\d+ > \d+\)/,
  /Max (?:points count|vector storage size|payload storage size) limit/,
  /maximum number of payload indices \(\d+\)/,
  /Resident memory usage is at \d+%/,
];
const DATA_PROBLEMS = [/expected dim: \d+, got \d+/, /(?:Format|Validation) error in JSON body/];

const ADVICE = new Map([
  [401, "check api_key"],
  [403, "check what api_key may do"],
  [404, "the collection is missing, or url is wrong"],
  [413, "the request is too large"],
  [TOO_MANY_REQUESTS, "a rate limit was reached"],
  [507, "a memory or disk quota was reached"],
]);

/** The shape of Node's error codes, which leaves no room for quoted text. */
const SYSTEM_CODE = /^[A-Z][A-Z_\d]{1,50}$/;

const answerSchema = z.object({ status: z.int(), data: z.unknown() });
const explanationSchema = z.object({ status: z.object({ error: z.string() }) });
const socketFailureSchema = z.object({ cause: z.object({ code: z.string().regex(SYSTEM_CODE) }) });

/** The server answered with an error that does not blame the request's data. */
export class StatusError extends Error {
  override readonly name = "StatusError";

  constructor(
    message: string,
    readonly status: number,
  ) {
    super(message);
  }
}

function findPhrase(patterns: readonly RegExp[], body: unknown): string | undefined {
  const explanation = explanationSchema.safeParse(body).data?.status.error ?? "";
  return patterns.map((pattern) => pattern.exec(explanation)?.[0]).find(Boolean);
}

function adviseOn(status: number): string | undefined {
  const isRedirect = status >= 300 && status < 400;
  return isRedirect ? "redirects are not followed, so correct url" : ADVICE.get(status);
}

function fromAnswer(status: number, body: unknown, server: string): Error {
  const stateProblem = findPhrase(STATE_PROBLEMS, body);
  const detail = stateProblem ?? findPhrase(DATA_PROBLEMS, body) ?? adviseOn(status);
  const message = `${server} answered ${status}${detail === undefined ? "" : `: ${detail}`}`;
  const isRefusal = REFUSAL_STATUSES.has(status) && stateProblem === undefined;
  return isRefusal ? new RejectedError(message) : new StatusError(message, status);
}

/**
 * An error that is safe to log. A server or a proxy may quote the request with its key, so only
 * known phrases of a reply are kept, and never the original error.
 */
export function toSafeError(error: unknown, server: string): Error {
  if (error instanceof QdrantClientResourceExhaustedError) {
    return fromAnswer(TOO_MANY_REQUESTS, undefined, server);
  }
  const answer = answerSchema.safeParse(error).data;
  if (answer !== undefined) {
    return fromAnswer(answer.status, answer.data, server);
  }
  const code = socketFailureSchema.safeParse(error).data?.cause.code;
  return new Error(`${server} gave no usable answer${code === undefined ? "" : ` (${code})`}`);
}
