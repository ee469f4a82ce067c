import { ErrorReason } from "../../../gen/astrocyte/v1/errors_pb.js";
import { ServiceError } from "../../errors/service-error.js";
import type { Logger } from "../../telemetry/logger.js";
import { logPolicyEvent, type PolicyEvent } from "../../telemetry/policy-event.js";

interface Breach {
  readonly bankId: string;
  /** The setting, such as `retain_per_minute`. */
  readonly name: string;
  readonly limit: number;
  readonly retryDelayMs: number;
}

/** A refusal by one of a bank's rate limits or quotas. */
export class LimitError extends ServiceError {
  constructor(
    reason: ErrorReason,
    message: string,
    readonly breach: Breach,
  ) {
    super(reason, message, { retryDelayMs: breach.retryDelayMs });
  }
}

/** Writes one event for a call, if a limit is among its outcomes. A batch has one for each item. */
export function logLimits(
  logger: Logger,
  outcomes: readonly unknown[],
  { operation, call }: Pick<PolicyEvent, "operation" | "call">,
): void {
  const refusals = outcomes.filter((outcome) => outcome instanceof LimitError);
  const [first] = refusals;
  if (first === undefined) {
    return;
  }
  const { bankId, name, limit, retryDelayMs } = first.breach;
  const isQuota = first.reason === ErrorReason.QUOTA_EXCEEDED;
  logPolicyEvent(logger, {
    event: isQuota ? "quota_exceeded" : "rate_limit_exceeded",
    level: "warn",
    message: isQuota ? "A bank has used its quota" : "A bank is at its rate limit",
    bankId,
    operation,
    call,
    data: {
      limit_name: name,
      limit,
      retry_after_seconds: retryDelayMs / 1000,
      refused_count: refusals.length,
    },
  });
}
