import { create } from "@bufbuild/protobuf";
import { durationFromMs } from "@bufbuild/protobuf/wkt";
import { Code } from "@connectrpc/connect";
import {
  type ErrorDetail,
  ErrorDetailSchema,
  ErrorReason,
} from "../../gen/astrocyte/v1/errors_pb.js";

const CODES: Record<ErrorReason, Code> = {
  [ErrorReason.UNSPECIFIED]: Code.Unknown,
  [ErrorReason.INVALID_FIELD]: Code.InvalidArgument,
  [ErrorReason.LIMIT_EXCEEDED]: Code.InvalidArgument,
  [ErrorReason.MALFORMED_REQUEST]: Code.InvalidArgument,
  [ErrorReason.IDEMPOTENCY_KEY_REUSED]: Code.InvalidArgument,
  [ErrorReason.MEMORY_FORGOTTEN]: Code.FailedPrecondition,
  [ErrorReason.MEMORY_NOT_FOUND]: Code.NotFound,
  [ErrorReason.RECALL_NOT_FOUND]: Code.NotFound,
  [ErrorReason.DEPENDENCY_UNAVAILABLE]: Code.Unavailable,
  [ErrorReason.SHUTTING_DOWN]: Code.Unavailable,
  [ErrorReason.DEADLINE_EXCEEDED]: Code.DeadlineExceeded,
  [ErrorReason.CANCELED]: Code.Canceled,
  [ErrorReason.INTERNAL]: Code.Internal,
  [ErrorReason.REQUEST_TOO_LARGE]: Code.ResourceExhausted,
  [ErrorReason.UNAUTHENTICATED]: Code.Unauthenticated,
  [ErrorReason.PERMISSION_DENIED]: Code.PermissionDenied,
  [ErrorReason.FOREIGN_ORIGIN]: Code.PermissionDenied,
  [ErrorReason.PII_REJECTED]: Code.InvalidArgument,
  [ErrorReason.RATE_LIMITED]: Code.ResourceExhausted,
  [ErrorReason.QUOTA_EXCEEDED]: Code.ResourceExhausted,
  [ErrorReason.OVERLOADED]: Code.Unavailable,
  [ErrorReason.LEGAL_HOLD]: Code.FailedPrecondition,
  [ErrorReason.NOT_FOUND]: Code.NotFound,
  [ErrorReason.ALREADY_EXISTS]: Code.AlreadyExists,
  [ErrorReason.NOT_CONFIGURED]: Code.FailedPrecondition,
  [ErrorReason.BANK_THROTTLED]: Code.ResourceExhausted,
  [ErrorReason.BANK_PAUSED]: Code.FailedPrecondition,
  [ErrorReason.POSITION_EXPIRED]: Code.OutOfRange,
};

export interface ServiceErrorOptions extends ErrorOptions {
  /** The path of the request field at fault. */
  readonly field?: string;
  readonly retryDelayMs?: number;
}

/** An error whose message is meant for the caller. Any other error reaches them as `internal`. */
export class ServiceError extends Error {
  override readonly name = "ServiceError";
  readonly reason: ErrorReason;
  readonly code: Code;
  readonly field: string;
  readonly retryDelayMs: number | undefined;

  constructor(reason: ErrorReason, message: string, options: ServiceErrorOptions = {}) {
    super(message, options);
    this.reason = reason;
    this.code = CODES[reason];
    this.field = options.field ?? "";
    this.retryDelayMs = options.retryDelayMs;
  }

  /** The status detail that goes on the wire. */
  toDetail(requestId: string): ErrorDetail {
    return create(ErrorDetailSchema, {
      reason: this.reason,
      field: this.field,
      retryDelay: this.retryDelayMs === undefined ? undefined : durationFromMs(this.retryDelayMs),
      requestId,
    });
  }
}

/** A malformed field. `problem` continues a sentence that starts with the field's name. */
export function invalidField(field: string, problem: string): ServiceError {
  return new ServiceError(ErrorReason.INVALID_FIELD, `${field} ${problem}`, { field });
}

/** A field past a documented limit. `problem` continues a sentence that starts with its name. */
export function limitExceeded(field: string, problem: string): ServiceError {
  return new ServiceError(ErrorReason.LIMIT_EXCEEDED, `${field} ${problem}`, { field });
}

/** A dependency that a call cannot do without is down. The cause is logged, not sent. */
export function unavailable(dependency: string, cause?: unknown): ServiceError {
  return new ServiceError(ErrorReason.DEPENDENCY_UNAVAILABLE, `${dependency} is unavailable`, {
    cause,
    // Long enough for a restart or a failover to make progress, short enough for a waiting user.
    retryDelayMs: 1000,
  });
}

/** Something that this server's configuration, or a provider that it names, rules out. */
export function notConfigured(message: string, field?: string): ServiceError {
  return new ServiceError(ErrorReason.NOT_CONFIGURED, message, { field });
}

/** The same for every cause, so that it reveals nothing of what exists. */
export function permissionDenied(): ServiceError {
  return new ServiceError(ErrorReason.PERMISSION_DENIED, "the caller may not do this");
}
