import { Code } from "@connectrpc/connect";
import { codeToHttpStatus, errorToJson } from "@connectrpc/connect/protocol-connect";
import { describeError } from "../errors/describe-error.js";
import type { Logger } from "../telemetry/logger.js";
import type { OriginGuard } from "./guards/origin-guard.js";
import {
  type HttpHandler,
  type HttpRequest,
  type HttpResponse,
  type Route,
  sendJson,
} from "./http.js";
import { assignRequestId } from "./request-id.js";
import {
  type FinishedRequest,
  OK,
  type RequestListener,
  type RequestNotes,
} from "./request-report.js";
import { callersTraceId, endRequestSpan, startRequestSpan } from "./request-span.js";
import { toStatus } from "./status.js";
import { type Visit, watchRequest } from "./watch-request.js";

const NO_ROUTE =
  "nothing is served at this path: calls are POSTs such as /astrocyte.v1.MemoryService/Recall, and health is at /health";

export interface RouterOptions {
  readonly routes: ReadonlyMap<string, Route>;
  readonly origins: OriginGuard;
  readonly listeners: readonly RequestListener[];
  readonly logger: Logger;
}

/** Gives each request its id, checks where it comes from, and hands it to the route at its path. */
export function createRouter({ routes, origins, listeners, logger }: RouterOptions): HttpHandler {
  async function dispatch(
    request: HttpRequest,
    response: HttpResponse,
    visit: Visit,
  ): Promise<void> {
    const { route, requestId, traceId, peer, notes } = visit;
    if (origins.share(request, response, route?.methods ?? [])) {
      notes.outcome = route?.rpc && { code: OK };
      return;
    }
    const refusal = route?.isProbe ? undefined : origins.findRefusal(request);
    if (refusal !== undefined && !route?.writesRefusal?.(request)) {
      const status = toStatus(refusal, requestId);
      notes.outcome = refusal;
      sendJson(response, codeToHttpStatus(status.code), errorToJson(status, undefined));
    } else if (route === undefined) {
      sendJson(response, 404, { code: "unimplemented", message: NO_ROUTE });
    } else if (route.methods.includes(request.method ?? "")) {
      await route.serve(request, response, { requestId, traceId, peer, notes, refusal });
    } else {
      notes.outcome = { code: Code.Unimplemented };
      response.setHeader("allow", route.methods.join(", "));
      const message = `this path takes ${route.methods.join(" or ")}`;
      sendJson(response, 405, { code: "unimplemented", message });
    }
  }

  function report(finished: FinishedRequest): void {
    for (const listener of listeners) {
      try {
        listener(finished);
      } catch (error) {
        logger.error({ cause: describeError(error) }, "A finished request was not recorded");
      }
    }
  }

  return (request, response, peer) => {
    const requestId = assignRequestId(request, response);
    const path = request.url?.split("?", 1)[0] ?? "";
    const notes: RequestNotes = { protocol: "http" };
    const route = routes.get(path);
    const span = startRequestSpan(request, route, path, requestId);
    const traceId = span?.traceId ?? callersTraceId(request);
    const visit = { requestId, traceId, peer, notes, path, route };
    watchRequest(request, response, visit, (finished) => {
      if (span !== undefined) {
        endRequestSpan(span, finished);
      }
      report(finished);
    });
    const serve = (): Promise<void> => dispatch(request, response, visit);
    (span?.run(serve) ?? serve()).catch((error: unknown) => {
      // Routes answer their own errors, so this is a reply that could not be written.
      logger.debug({ request_id: requestId, cause: describeError(error) }, "A reply was not sent");
      response.destroy();
    });
  };
}
