import { describeError } from "../errors/describe-error.js";
import type { Logger } from "../telemetry/logger.js";

/** A check that hangs means not serving. Probes are commonly given a little longer than this. */
const CHECK_TIMEOUT_MS = 8000;

export interface ReadinessOptions {
  readonly checkHealth: () => Promise<boolean>;
  /** Aborts when the shutdown begins. */
  readonly draining: AbortSignal;
  readonly logger: Logger;
}

/** Whether the server should be sent calls. It never rejects. */
export type IsServing = () => Promise<boolean>;

/** The one answer behind every kind of probe. Probes that overlap share a check. */
export function createReadiness({ checkHealth, draining, logger }: ReadinessOptions): IsServing {
  let running: Promise<boolean> | undefined;

  async function check(): Promise<boolean> {
    let timer: NodeJS.Timeout | undefined;
    const timeout = new Promise<never>((_, reject) => {
      timer = setTimeout(() => reject(new Error("it gave no answer")), CHECK_TIMEOUT_MS).unref();
    });
    try {
      return await Promise.race([checkHealth(), timeout]);
    } catch (error) {
      logger.warn({ cause: describeError(error) }, "The health check failed");
      return false;
    } finally {
      clearTimeout(timer);
    }
  }

  return async () => {
    if (draining.aborted) {
      return false;
    }
    running ??= check().finally(() => {
      running = undefined;
    });
    return (await running) && !draining.aborted;
  };
}
