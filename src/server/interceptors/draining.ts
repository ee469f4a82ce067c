import type { DescService } from "@bufbuild/protobuf";
import type { Interceptor } from "@connectrpc/connect";
import { type Drain, shuttingDown } from "../drain.js";
import { exchangeOf } from "../exchange.js";

/**
 * Refuses new calls during a shutdown, and makes the shutdown wait for running ones. Calls to
 * `probes` are neither refused nor waited for: their streams stay open as long as a client likes.
 */
export function createDrainingInterceptor(
  drain: Drain,
  probes: readonly DescService[],
): Interceptor {
  return (next) => async (request) => {
    if (probes.includes(request.service)) {
      return next(request);
    }
    if (drain.started.aborted) {
      throw shuttingDown();
    }
    // Either can end first: a large reply is sent after the work, and a caller can leave before it.
    const { closed } = exchangeOf(request.contextValues);
    closed.throwIfAborted();
    closed.addEventListener("abort", drain.hold(), { once: true });
    const releaseWork = drain.hold();
    try {
      return await next(request);
    } finally {
      releaseWork();
    }
  };
}
