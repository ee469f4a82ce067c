import { setTimeout as sleep } from "node:timers/promises";
import { ApiFault, Unreachable } from "./api-fault.js";
import type { Exchange } from "./exchange.js";
import { type Feature, findRejectedFeature } from "./failure.js";

/** Long enough for a blip to pass. It doubles with each retry. */
const FIRST_DELAY_MS = 250;
/** Someone is waiting: an endpoint that asks for more patience than this has failed. */
const MAX_DELAY_MS = 10_000;
const PASSING_STATUSES = new Set([408, 409, 429]);

/** A request, and how far to go to get it accepted. */
export interface Sending {
  readonly maxRetries: number;
  /** What it can do without, in the order to give them up. */
  readonly negotiable: readonly Feature[];
  /** Makes it once, without the features that the endpoint has rejected. */
  attempt(rejected: ReadonlySet<string>): Promise<Response>;
}

/** Resolves with the first successful response, whose body is still to be read. */
export type Send = (exchange: Exchange, sending: Sending) => Promise<Response>;

function requestedDelayMs(headers: Headers | undefined): number {
  const retryAfter = headers?.get("retry-after") ?? "";
  if (/^[\d.]+$/.test(retryAfter)) {
    return Number(retryAfter) * 1000;
  }
  return Math.max(0, Date.parse(retryAfter) - Date.now());
}

function mayPass({ status = 0, headers }: ApiFault): boolean {
  // Both vendors' SDKs obey this header.
  const isHopeless = headers?.get("x-should-retry") === "false";
  return !isHopeless && (status >= 500 || PASSING_STATUSES.has(status));
}

/** How long to wait before trying again, or undefined when that would not help. */
function retryDelayMs(error: unknown, retries: number): number | undefined {
  const fault = error instanceof ApiFault ? error : undefined;
  if (!(error instanceof Unreachable || (fault && mayPass(fault)))) {
    return undefined;
  }
  const requested = requestedDelayMs(fault?.headers);
  if (Number.isNaN(requested)) {
    // Jitter keeps calls that failed together from returning together.
    return Math.min(MAX_DELAY_MS, FIRST_DELAY_MS * 2 ** retries * (1 + Math.random()));
  }
  return requested <= MAX_DELAY_MS ? requested : undefined;
}

/**
 * Creates the one layer that repeats requests: up to `maxRetries` times after a passing fault, and
 * once for each feature that the endpoint rejects.
 */
export function createSender(): Send {
  let knownRejected: ReadonlySet<string> = new Set();
  return async (exchange, { maxRetries, negotiable, attempt }) => {
    const rejected = new Set(knownRejected);
    let retries = 0;
    while (true) {
      try {
        const response = await exchange.withinTimeout(attempt(rejected));
        // Only success shows that the features were at fault, and not just mentioned.
        knownRejected = new Set([...knownRejected, ...rejected]);
        return response;
      } catch (error) {
        const remaining = negotiable.filter(({ name }) => !rejected.has(name));
        const feature = findRejectedFeature(error, remaining);
        if (feature !== undefined) {
          rejected.add(feature.name);
          continue;
        }
        const delayMs = retryDelayMs(error, retries);
        if (delayMs === undefined || retries === maxRetries) {
          throw error;
        }
        retries++;
        await sleep(delayMs, undefined, { signal: exchange.signal });
      }
    }
  };
}
