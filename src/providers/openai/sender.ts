import { setTimeout as sleep } from "node:timers/promises";
import { APIConnectionError, APIError } from "openai";
import type { Exchange } from "./exchange.js";
import { findRejectedParameter } from "./failure.js";

/** Long enough for a blip to pass. It doubles with each retry. */
const FIRST_DELAY_MS = 250;
/** Someone is waiting: an endpoint that asks for more patience than this has failed. */
const MAX_DELAY_MS = 10_000;
const PASSING_STATUSES = new Set([408, 409, 429]);

/** Makes one request, doing without the parameters that the endpoint has rejected. */
export type Attempt = (rejected: ReadonlySet<string>) => Promise<Response>;

/** Resolves with the first successful response, whose body is still to be read. */
export type Send = (exchange: Exchange, attempt: Attempt) => Promise<Response>;

export interface SenderOptions {
  readonly maxRetries: number;
  /** The request parameters that an attempt can do without. */
  readonly negotiable: readonly string[];
}

function requestedDelayMs(headers: Headers | undefined): number {
  const retryAfter = headers?.get("retry-after") ?? "";
  if (/^[\d.]+$/.test(retryAfter)) {
    return Number(retryAfter) * 1000;
  }
  return Math.max(0, Date.parse(retryAfter) - Date.now());
}

/** How long to wait before trying again, or undefined when that would not help. */
function retryDelayMs(error: unknown, retries: number): number | undefined {
  if (!(error instanceof APIError)) {
    return undefined;
  }
  const status = error.status ?? 0;
  if (!(error instanceof APIConnectionError || status >= 500 || PASSING_STATUSES.has(status))) {
    return undefined;
  }
  const requested = requestedDelayMs(error.headers);
  if (Number.isNaN(requested)) {
    // Jitter keeps calls that failed together from returning together.
    return Math.min(MAX_DELAY_MS, FIRST_DELAY_MS * 2 ** retries * (1 + Math.random()));
  }
  return requested <= MAX_DELAY_MS ? requested : undefined;
}

/**
 * Creates the one layer that repeats requests: up to `maxRetries` times after a passing fault, and
 * once for each parameter that the endpoint rejects.
 */
export function createSender(options: SenderOptions): Send {
  let knownRejected: ReadonlySet<string> = new Set();
  return async (exchange, attempt) => {
    const rejected = new Set(knownRejected);
    let retries = 0;
    while (true) {
      try {
        const response = await exchange.withinTimeout(attempt(rejected));
        // Only success shows that the parameters were at fault, and not just mentioned.
        knownRejected = new Set([...knownRejected, ...rejected]);
        return response;
      } catch (error) {
        const remaining = options.negotiable.filter((name) => !rejected.has(name));
        const parameter = findRejectedParameter(error, remaining);
        if (parameter !== undefined) {
          rejected.add(parameter);
          continue;
        }
        const delayMs = retryDelayMs(error, retries);
        if (delayMs === undefined || retries === options.maxRetries) {
          throw error;
        }
        retries++;
        await sleep(delayMs, undefined, { signal: exchange.signal });
      }
    }
  };
}
