import {
  Code,
  ConnectError,
  type Interceptor,
  type StreamRequest,
  type UnaryRequest,
} from "@connectrpc/connect";
import { ErrorReason } from "../../../gen/astrocyte/v1/errors_pb.js";
import { describeError } from "../../errors/describe-error.js";
import { ServiceError } from "../../errors/service-error.js";
import type { Logger } from "../../telemetry/logger.js";
import { exchangeOf } from "../exchange.js";
import { OK } from "../request-report.js";
import { toStatus } from "../status.js";

type Request = UnaryRequest | StreamRequest;

function fromAbort(reason: unknown): ServiceError {
  if (reason instanceof ServiceError) {
    return reason;
  }
  return reason instanceof ConnectError && reason.code === Code.DeadlineExceeded
    ? new ServiceError(ErrorReason.DEADLINE_EXCEEDED, "the deadline passed")
    : new ServiceError(ErrorReason.CANCELED, "the call was canceled");
}

/** Only the call's own signal counts as an abort: a provider's timeout or status is our fault. */
function classify(error: unknown, signal: AbortSignal): ServiceError {
  if (signal.aborted) {
    return fromAbort(signal.reason);
  }
  return error instanceof ServiceError
    ? error
    : new ServiceError(ErrorReason.INTERNAL, "internal error", { cause: error });
}

function logFailure(error: ServiceError, request: Request, logger: Logger): void {
  const { requestId, traceId } = exchangeOf(request.contextValues);
  const fields = {
    request_id: requestId,
    trace_id: traceId,
    method: request.method.name,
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

/** The one place where errors become statuses. The cause is logged, and the caller gets safe text. */
export function createErrorsInterceptor(logger: Logger): Interceptor {
  function translate(thrown: unknown, request: Request): ConnectError {
    const error = classify(thrown, request.signal);
    exchangeOf(request.contextValues).notes.outcome = error;
    logFailure(error, request, logger);
    return toStatus(error, exchangeOf(request.contextValues).requestId);
  }

  async function* translateEach<Value>(
    values: AsyncIterable<Value>,
    request: Request,
  ): AsyncGenerator<Value> {
    try {
      yield* values;
      exchangeOf(request.contextValues).notes.outcome = { code: OK };
    } catch (error) {
      throw translate(error, request);
    }
  }

  return (next) => async (request) => {
    const { notes } = exchangeOf(request.contextValues);
    notes.outcome = undefined;
    try {
      const response = await next(request);
      if (response.stream) {
        return { ...response, message: translateEach(response.message, request) };
      }
      notes.outcome = { code: OK };
      return response;
    } catch (error) {
      throw translate(error, request);
    }
  };
}
