import type { Config } from "../config/schema.js";
import { describeError } from "../errors/describe-error.js";
import type { Logger } from "../telemetry/logger.js";
import { logPolicyEvent } from "../telemetry/policy-event.js";

/** A breaker as it is seen from outside. An open one stays so until a call comes after its rest. */
export interface BreakerStatus {
  readonly name: string;
  state(): State["name"];
}

export interface BreakerWatcher {
  onCreated(breaker: BreakerStatus): void;
  onOpened(name: string): void;
  onClosed?(name: string): void;
}

export interface GuardOptions {
  /** The dependency, as logs and errors name it. */
  readonly name: string;
  readonly escalation: Config["escalation"];
  readonly logger: Logger;
  readonly breakerWatcher?: BreakerWatcher | undefined;
}

/** A call was refused without being tried, because its dependency keeps failing. */
export class CircuitOpenError extends Error {
  override readonly name = "CircuitOpenError";
}

/** Leave to make one call. Only the first report on it counts. */
export interface Permit {
  succeed(): void;
  fail(error: unknown): void;
  /** The call has ended without showing whether the dependency is well. */
  release(): void;
}

export interface CircuitBreaker {
  /** Throws a `CircuitOpenError` if no call may be made now. The permit must be reported on. */
  admit(): Permit;
  /** Makes a call under a permit. An error that `isFailure` denies counts neither way. */
  run<Result>(work: () => Promise<Result>, isFailure: (error: unknown) => boolean): Promise<Result>;
}

type State =
  | { readonly name: "closed"; failures: number }
  | { readonly name: "open"; readonly until: number }
  | { readonly name: "half-open"; trials: number };

/**
 * Stops calling a dependency that keeps failing, and tries it again after a rest.
 *
 * Cockatiel's breaker will not do: when half open it allows one trial, queues all other calls behind
 * it, and closes if that trial's caller merely gives up.
 */
export function createCircuitBreaker(options: GuardOptions): CircuitBreaker {
  const { name, escalation, logger, breakerWatcher } = options;
  const settings = escalation.circuit_breaker;
  let state: State = { name: "closed", failures: 0 };
  breakerWatcher?.onCreated({ name, state: () => state.name });

  function open(error: unknown): void {
    breakerWatcher?.onOpened(name);
    state = { name: "open", until: performance.now() + settings.recovery_timeout_seconds * 1000 };
    logPolicyEvent(logger, {
      event: "circuit_breaker_opened",
      level: "warn",
      message: "A dependency keeps failing, so calls to it are suspended",
      data: { dependency: name, cause: describeError(error) },
    });
  }

  function halfOpen(): void {
    state = { name: "half-open", trials: 0 };
    logPolicyEvent(logger, {
      event: "circuit_breaker_half_open",
      message: "A suspended dependency is being tried again",
      data: { dependency: name },
    });
  }

  function close(): void {
    breakerWatcher?.onClosed?.(name);
    state = { name: "closed", failures: 0 };
    logPolicyEvent(logger, {
      event: "circuit_breaker_closed",
      message: "A suspended dependency has recovered",
      data: { dependency: name },
    });
  }

  function onSuccess(): void {
    if (state.name === "closed") {
      state.failures = 0;
    } else {
      close();
    }
  }

  function onFailure(error: unknown): void {
    if (state.name === "closed") {
      state.failures++;
    }
    if (state.name !== "closed" || state.failures >= settings.failure_threshold) {
      open(error);
    }
  }

  function onRelease(): void {
    if (state.name === "half-open") {
      state.trials--;
    }
  }

  function createPermit(): Permit {
    let issuedIn: State | undefined = state;
    function report(record: () => void): void {
      // A call that began before the last change of state is old news.
      if (issuedIn === state) {
        issuedIn = undefined;
        record();
      }
    }
    return {
      succeed: () => report(onSuccess),
      fail: (error) => report(() => onFailure(error)),
      release: () => report(onRelease),
    };
  }

  function admit(): Permit {
    if (state.name === "open" && performance.now() >= state.until) {
      halfOpen();
    }
    if (state.name === "half-open" && state.trials < settings.half_open_max_calls) {
      state.trials++;
    } else if (state.name !== "closed") {
      throw new CircuitOpenError(`The circuit breaker of ${name} is open`);
    }
    return createPermit();
  }

  return {
    admit,
    async run(work, isFailure) {
      const permit = admit();
      try {
        const result = await work();
        permit.succeed();
        return result;
      } catch (error) {
        if (isFailure(error)) {
          permit.fail(error);
        }
        throw error;
      } finally {
        permit.release();
      }
    },
  };
}
