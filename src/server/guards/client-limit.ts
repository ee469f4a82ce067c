import { LRUCache } from "lru-cache";
import { ErrorReason } from "../../../gen/astrocyte/v1/errors_pb.js";
import { ServiceError } from "../../errors/service-error.js";

/** A few megabytes. Past it the client seen longest ago is forgotten, so a newcomer always fits. */
const MAX_CLIENTS = 10_000;

interface Bucket {
  readonly tokens: number;
  readonly at: number;
}

/** Counts one call by a client, or throws RATE_LIMITED. */
export type ChargeClient = (client: string) => void;

/** A token bucket for each client, holding one second's calls and at least one. */
export function createClientLimit(perSecond: number, now: () => number): ChargeClient {
  const capacity = Math.max(1, perSecond);
  const buckets = new LRUCache<string, Bucket>({ max: MAX_CLIENTS });
  return (client) => {
    const at = now();
    const last = buckets.get(client) ?? { tokens: capacity, at };
    const refill = (Math.max(0, at - last.at) * perSecond) / 1000;
    const tokens = Math.min(capacity, last.tokens + refill);
    buckets.set(client, { tokens: tokens < 1 ? tokens : tokens - 1, at });
    if (tokens < 1) {
      const message = `this client is over its limit of ${perSecond} calls a second`;
      const retryDelayMs = Math.ceil(((1 - tokens) * 1000) / perSecond);
      throw new ServiceError(ErrorReason.RATE_LIMITED, message, { retryDelayMs });
    }
  };
}
