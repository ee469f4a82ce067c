import { ErrorReason } from "../../gen/astrocyte/v1/errors_pb.js";
import { describeError } from "../errors/describe-error.js";
import { ServiceError } from "../errors/service-error.js";
import type { Health } from "./source.js";

type SetbackEvent = "rate_limit_exceeded" | "transport_error" | "retain_deferred";

interface SetbackOptions extends ErrorOptions {
  /** The least wait before the next attempt, where the other side has named one. */
  readonly retryDelayMs?: number | undefined;
}

/** Why a source must wait. Anyone may see its message, so particulars go in its cause. */
export class Setback extends Error {
  override readonly name = "Setback";
  readonly retryDelayMs: number | undefined;

  constructor(
    readonly event: SetbackEvent,
    message: string,
    options: SetbackOptions = {},
  ) {
    super(message, options);
    this.retryDelayMs = options.retryDelayMs;
  }

  toHealth(): Health & { readonly cause: string } {
    return { healthy: false, message: this.message, cause: describeError(this.cause ?? this) };
  }
}

const LIMITS = [ErrorReason.RATE_LIMITED, ErrorReason.QUOTA_EXCEEDED, ErrorReason.BANK_THROTTLED];

/** Anything that is not a setback already arose in storing. */
export function toSetback(error: unknown): Setback {
  if (error instanceof Setback) {
    return error;
  }
  const known = error instanceof ServiceError ? error : undefined;
  const reason = known?.reason ?? ErrorReason.INTERNAL;
  return new Setback(
    LIMITS.includes(reason) ? "rate_limit_exceeded" : "retain_deferred",
    `Waiting to store: ${ErrorReason[reason]}`,
    { cause: error, retryDelayMs: known?.retryDelayMs },
  );
}
