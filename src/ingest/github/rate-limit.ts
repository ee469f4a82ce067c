import { Setback } from "../setback.js";

/** GitHub's clock is read to the second, and a request on the very tick may still be refused. */
const RESET_MARGIN_MS = 1000;

function readWholeNumber(headers: Headers, name: string): number | undefined {
  const value = headers.get(name) ?? "";
  return /^\d{1,12}$/.test(value) ? Number(value) : undefined;
}

/** The wait for the hourly allowance, if a reply says that it is used up. `at` is GitHub's time. */
export function waitForAllowance(headers: Headers, at: number): number | undefined {
  const reset = readWholeNumber(headers, "x-ratelimit-reset");
  return readWholeNumber(headers, "x-ratelimit-remaining") === 0 && reset !== undefined
    ? Math.max(0, reset * 1000 - at) + RESET_MARGIN_MS
    : undefined;
}

export function rateLimited(retryDelayMs: number | undefined): Setback {
  return new Setback("rate_limit_exceeded", "GitHub API rate limit exceeded", { retryDelayMs });
}

/**
 * Tells a primary or secondary rate limit from a lack of permission, which is a 403 too. A
 * secondary limit may show in nothing but the message.
 */
export function findRateLimit(response: Response, body: string, at: number): Setback | undefined {
  const { status, headers } = response;
  if (status !== 403 && status !== 429) {
    return undefined;
  }
  const seconds = readWholeNumber(headers, "retry-after");
  const waits = [seconds && seconds * 1000, waitForAllowance(headers, at)].filter(
    (wait) => wait !== undefined,
  );
  if (waits.length > 0) {
    return rateLimited(Math.max(...waits));
  }
  return status === 429 || /rate limit|abuse/i.test(body) ? rateLimited(undefined) : undefined;
}
