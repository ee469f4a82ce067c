import type { ConnectError, Interceptor, StreamRequest, UnaryRequest } from "@connectrpc/connect";
import type { Logger } from "../../telemetry/logger.js";
import { exchangeOf } from "../exchange.js";
import { classifyFailure, logFailure } from "../failures.js";
import { OK } from "../request-report.js";
import { toStatus } from "../status.js";

type Request = UnaryRequest | StreamRequest;

/** The one place where errors become statuses. The cause is logged, and the caller gets safe text. */
export function createErrorsInterceptor(logger: Logger): Interceptor {
  function translate(thrown: unknown, request: Request): ConnectError {
    const error = classifyFailure(thrown, request.signal);
    exchangeOf(request.contextValues).notes.outcome = error;
    logFailure(logger, error, request.method.name, exchangeOf(request.contextValues));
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
