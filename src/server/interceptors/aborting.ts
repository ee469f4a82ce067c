import type { Interceptor } from "@connectrpc/connect";
import { untilAborted } from "./until-aborted.js";

async function* eachUntilAborted<Value>(
  values: AsyncIterable<Value>,
  signal: AbortSignal,
): AsyncGenerator<Value> {
  const iterator = values[Symbol.asyncIterator]();
  try {
    for (;;) {
      signal.throwIfAborted();
      const result = await untilAborted(iterator.next(), signal);
      if (result.done) {
        return;
      }
      yield result.value;
    }
  } finally {
    // Not awaited, since it queues behind a step that may never end. The call has its outcome.
    iterator.return?.().catch(() => undefined);
  }
}

/** Ends a call as soon as its signal aborts, even if its body has stalled or its work goes on. */
export const abortingInterceptor: Interceptor = (next) => async (request) => {
  request.signal.throwIfAborted();
  const response = await untilAborted(next(request), request.signal);
  return response.stream
    ? { ...response, message: eachUntilAborted(response.message, request.signal) }
    : response;
};
