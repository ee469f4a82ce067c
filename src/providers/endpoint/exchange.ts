import { setMaxListeners } from "node:events";
import { EndpointProblem, toSafeError } from "./failure.js";
import type { EndpointOptions } from "./options.js";

/** One call to the endpoint, from its first attempt to the end of the reply. */
export interface Exchange {
  /** Aborts when the caller's signal does, on a timeout, and on `close`. */
  readonly signal: AbortSignal;
  /** Waits for a step that heeds `signal`. Time between steps is the reader's, and is not counted. */
  withinTimeout<Result>(step: Promise<Result>): Promise<Result>;
  /** What to throw for an error: the caller's own reason if they aborted, else one safe to log. */
  explain(error: unknown): unknown;
  /** Cancels whatever is still under way. */
  close(): void;
}

/** Starts an exchange, which the caller must close. */
export function startExchange(options: EndpointOptions, callerSignal: AbortSignal): Exchange {
  callerSignal.throwIfAborted();
  const controller = new AbortController();
  const { signal } = controller;
  // The SDK leaves a listener behind for each attempt.
  setMaxListeners(0, signal);

  function close(): void {
    callerSignal.removeEventListener("abort", close);
    controller.abort(new EndpointProblem("was closed before it answered"));
  }

  function timeOut(): void {
    const problem = `sent nothing for ${options.timeout_seconds} s (timeout_seconds)`;
    controller.abort(new EndpointProblem(problem));
  }

  callerSignal.addEventListener("abort", close);
  return {
    signal,
    close,
    async withinTimeout<Result>(step: Promise<Result>): Promise<Result> {
      const timer = setTimeout(timeOut, options.timeout_seconds * 1000);
      try {
        const result = await step;
        signal.throwIfAborted();
        return result;
      } finally {
        clearTimeout(timer);
      }
    },
    explain(error: unknown): unknown {
      if (callerSignal.aborted) {
        return callerSignal.reason;
      }
      return toSafeError(signal.aborted ? signal.reason : error, options);
    },
  };
}
