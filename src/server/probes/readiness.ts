import { describeError } from "../../errors/describe-error.js";
import { TimeLimitError, withTimeLimit } from "../../errors/time-limit.js";
import type { Logger } from "../../telemetry/logger.js";

/** Just short of the 8 seconds within which a probe is promised its answer. */
const REQUIRED_LIMIT_MS = 7900;

/** What the service can do without must not bring a probe anywhere near its own time limit. */
const OPTIONAL_LIMIT_MS = 2000;

/** One dependency of the service. */
export interface HealthCheck {
  /** Shown to anyone, so it is a kind, such as `vector_store`, and never an address. */
  readonly name: string;
  /** Whether the server should be sent no calls without it. */
  readonly isRequired: boolean;
  /** Rejects unless it is serving. */
  check(signal: AbortSignal): Promise<unknown>;
}

export interface ReadinessOptions {
  readonly checks: readonly HealthCheck[];
  /** Aborts when the shutdown begins. */
  readonly draining: AbortSignal;
  readonly logger: Logger;
}

/** A dependency that failed its check. */
export interface Failure extends Pick<HealthCheck, "name" | "isRequired"> {
  readonly isLate: boolean;
}

/** Whether the server should be sent calls. It never rejects. */
export type IsServing = () => Promise<boolean>;

/** The one answer behind every kind of probe. */
export interface Readiness {
  /** Checks only what is required. */
  readonly isServing: IsServing;
  /** Checks everything. It never rejects. */
  findFailures(): Promise<Failure[] | "draining">;
}

type Checker = () => Promise<Failure | undefined>;

/** Probes that overlap share a check, and a run of failures is logged once. */
function createChecker(
  { name, isRequired, check }: HealthCheck,
  options: ReadinessOptions,
): Checker {
  const { draining, logger } = options;
  let running: ReturnType<Checker> | undefined;
  let wasUp = true;

  async function run(): ReturnType<Checker> {
    try {
      await withTimeLimit(isRequired ? REQUIRED_LIMIT_MS : OPTIONAL_LIMIT_MS, draining, check);
      wasUp = true;
      return undefined;
    } catch (error) {
      if (wasUp && !draining.aborted) {
        logger.warn({ dependency: name, cause: describeError(error) }, "A health check failed");
      }
      wasUp = false;
      return { name, isRequired, isLate: error instanceof TimeLimitError };
    }
  }

  return () => {
    running ??= run().finally(() => {
      running = undefined;
    });
    return running;
  };
}

export function createReadiness(options: ReadinessOptions): Readiness {
  const checkersOf = (isRequired: boolean): Checker[] =>
    options.checks
      .filter((check) => check.isRequired === isRequired)
      .map((check) => createChecker(check, options));
  const required = checkersOf(true);
  const optional = checkersOf(false);

  async function run(checkers: readonly Checker[]): Promise<Failure[] | "draining"> {
    const failures = await Promise.all(checkers.map((checker) => checker()));
    return options.draining.aborted ? "draining" : failures.flatMap((failure) => failure ?? []);
  }

  return {
    async isServing() {
      const failures = await run(required);
      return failures !== "draining" && failures.length === 0;
    },
    findFailures: () => run([...required, ...optional]),
  };
}
