import { setTimeout as sleep } from "node:timers/promises";
import { describeError } from "../errors/describe-error.js";
import type { Logger } from "../telemetry/logger.js";

/** The wait after a step that threw. */
const FAILURE_DELAY_MS = 2000;

export interface BackgroundJob {
  /** Aborts the running step and waits for it. */
  close(): Promise<void>;
}

/** Runs `step` again and again. Each run returns how many milliseconds to wait before the next. */
export function repeat(
  name: string,
  step: (signal: AbortSignal) => Promise<number>,
  logger: Logger,
): BackgroundJob {
  const stopping = new AbortController();
  const { signal } = stopping;

  async function run(): Promise<void> {
    while (!signal.aborted) {
      const delayMs = await step(signal).catch((error) => {
        if (!signal.aborted) {
          logger.warn({ job: name, cause: describeError(error) }, "A background job failed");
        }
        return FAILURE_DELAY_MS;
      });
      await sleep(delayMs, undefined, { signal }).catch(() => undefined);
    }
  }

  const running = run();
  return {
    close() {
      stopping.abort();
      return running;
    },
  };
}
