import { ErrorReason } from "../../../gen/astrocyte/v1/errors_pb.js";
import type { Authenticator } from "../../access/authentication/authenticator.js";
import type { Evidence } from "../../access/authentication/evidence.js";
import type { Config } from "../../config/schema.js";
import { ServiceError } from "../../errors/service-error.js";
import type { Caller } from "../../spi/caller.js";
import { createClientLimit } from "./client-limit.js";

/** Most calls that are running now will have ended by then. */
const OVERLOAD_RETRY_MS = 1000;

export interface AdmissionOptions {
  readonly authenticator: Authenticator;
  readonly limits: Pick<Config["deployment"], "rate_limit_per_second" | "max_concurrent_calls">;
  readonly now: () => number;
}

/** A call that was let in. It holds a place until it leaves, which it may do more than once. */
export interface Admitted {
  readonly caller: Caller;
  leave(): void;
  /** Rejects if the credentials that it came with have since expired or been revoked. */
  reauthenticate(): Promise<unknown>;
}

type Authenticate = Authenticator["authenticate"];

/**
 * Lets a call in, or throws a `ServiceError`. It needs nothing of the body. A route with
 * credentials of its own passes `authenticate`, in place of the server's.
 */
export type Admit = (
  evidence: Evidence,
  signal: AbortSignal,
  authenticate?: Authenticate,
) => Promise<Admitted>;

/** Sheds load, then authenticates, then applies the client's rate limit. */
export function createAdmission({ authenticator, limits, now }: AdmissionOptions): Admit {
  const perSecond = limits.rate_limit_per_second;
  const charge = perSecond > 0 ? createClientLimit(perSecond, now) : undefined;
  const running = new Set<symbol>();

  // Behind a sidecar all share an address, so that counts only for callers with no principal.
  async function identify(
    evidence: Evidence,
    signal: AbortSignal,
    authenticate: Authenticate,
  ): Promise<Caller> {
    const byAddress = `address ${evidence.address}`;
    const caller = await authenticate(evidence, signal).catch((error: unknown) => {
      charge?.(byAddress);
      throw error;
    });
    charge?.(caller.principal === undefined ? byAddress : `principal ${caller.principal}`);
    return caller;
  }

  return async (evidence, signal, authenticate = authenticator.authenticate) => {
    if (running.size >= limits.max_concurrent_calls) {
      throw new ServiceError(ErrorReason.OVERLOADED, "the server has too many calls running", {
        retryDelayMs: OVERLOAD_RETRY_MS,
      });
    }
    const place = Symbol();
    const leave = (): void => void running.delete(place);
    running.add(place);
    try {
      return {
        caller: await identify(evidence, signal, authenticate),
        leave,
        reauthenticate: () => authenticate(evidence, signal),
      };
    } catch (error) {
      leave();
      throw error;
    }
  };
}
