import { ErrorReason } from "../../../gen/astrocyte/v1/errors_pb.js";
import { ServiceError } from "../../errors/service-error.js";
import type { Author } from "../../spi/caller.js";
import type { NoteEvent } from "../../spi/event-types.js";
import type { Logger } from "../../telemetry/logger.js";
import { logPolicyEvent } from "../../telemetry/policy-event.js";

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
export function reportLimits(
  { logger, noteEvent }: { readonly logger: Logger; readonly noteEvent: NoteEvent },
  outcomes: readonly unknown[],
  { operation, call }: { readonly operation: string; readonly call: Author },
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
  const data = {
    operation,
    limit_name: name,
    limit,
    retry_after: retryDelayMs / 1000,
    refused_count: refusals.length,
  };
  noteEvent(bankId, { type: "on_rate_limited", data }, call);
}
