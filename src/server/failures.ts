import { Code, ConnectError } from "@connectrpc/connect";
import { ErrorReason } from "../../gen/astrocyte/v1/errors_pb.js";
import { describeError } from "../errors/describe-error.js";
import { ServiceError } from "../errors/service-error.js";
import type { Logger } from "../telemetry/logger.js";
import { logPolicyEvent } from "../telemetry/policy-event.js";
import type { Arrival } from "./http.js";

function fromAbort(reason: unknown): ServiceError {
  if (reason instanceof ServiceError) {
    return reason;
  }
  return reason instanceof ConnectError && reason.code === Code.DeadlineExceeded
    ? new ServiceError(ErrorReason.DEADLINE_EXCEEDED, "the deadline passed")
    : new ServiceError(ErrorReason.CANCELED, "the call was canceled");
}

/** Only the call's own signal counts as an abort: a provider's timeout or status is our fault. */
export function classifyFailure(error: unknown, signal: AbortSignal): ServiceError {
  if (signal.aborted) {
    return fromAbort(signal.reason);
  }
  return error instanceof ServiceError
    ? error
    : new ServiceError(ErrorReason.INTERNAL, "internal error", { cause: error });
}

/** Logs the cause of a failure, which the caller is not told. */
export function logFailure(
  logger: Logger,
  error: ServiceError,
  method: string,
  { requestId, traceId }: { readonly requestId: string; readonly traceId?: string | undefined },
): void {
  const fields = {
    request_id: requestId,
    trace_id: traceId,
    method,
    reason: ErrorReason[error.reason],
    cause: error.cause === undefined ? undefined : describeError(error.cause),
  };
  if (error.code === Code.Internal) {
    const stack = error.cause instanceof Error ? error.cause.stack : undefined;
    logger.error({ ...fields, stack }, "A call failed");
  } else if (error.reason === ErrorReason.DEPENDENCY_UNAVAILABLE) {
    logger.warn(fields, error.message);
  } else {
    logger.debug(fields, "A call was refused or cut short");
  }
}

/** Logs a refusal at admission, if it is the client's rate limit. */
export function logClientLimit(logger: Logger, arrival: Arrival, error: unknown): void {
  if (error instanceof ServiceError && error.reason === ErrorReason.RATE_LIMITED) {
    logPolicyEvent(logger, {
      event: "rate_limit_exceeded",
      level: "warn",
      message: "A client is at its rate limit",
      call: arrival,
      data: {
        limit_name: "rate_limit_per_second",
        client: arrival.peer.address,
        retry_after_seconds: (error.retryDelayMs ?? 0) / 1000,
      },
    });
  }
}
