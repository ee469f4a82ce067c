import type { DescService } from "@bufbuild/protobuf";
import type { Interceptor } from "@connectrpc/connect";
import { type Drain, shuttingDown } from "../drain.js";
import { exchangeOf } from "../exchange.js";

/**
 * Refuses new calls during a shutdown, and makes the shutdown wait for running ones and their
 * replies. Calls to `probes` are never refused and get no grace, since their streams stay open as
 * long as a client likes.
 */
export function createDrainingInterceptor(
  drain: Drain,
  probes: readonly DescService[],
): Interceptor {
  return (next) => async (request) => {
    const isProbe = probes.includes(request.service);
    const releaseWork = isProbe ? undefined : drain.hold();
    // An error gets no grace either: its stream stays open while the caller has more to send.
    let waitForReply = drain.holdBriefly;
    try {
      if (drain.started.aborted && !isProbe) {
        throw shuttingDown();
      }
      const response = await next(request);
      waitForReply = isProbe ? drain.holdBriefly : drain.hold;
      return response;
    } finally {
      const { closed } = exchangeOf(request.contextValues);
      if (!closed.aborted) {
        closed.addEventListener("abort", waitForReply());
      }
      releaseWork?.();
    }
  };
}
