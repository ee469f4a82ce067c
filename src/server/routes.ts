import { Code } from "@connectrpc/connect";
import { describeError } from "../errors/describe-error.js";
import type { Logger } from "../telemetry/logger.js";
import { limitBodyTime } from "./guards/body-time-limit.js";
import type { OriginGuard } from "./guards/origin-guard.js";
import {
  type HttpHandler,
  type HttpRequest,
  type HttpResponse,
  type Route,
  sendJson,
} from "./http.js";
import { jsonErrorBody, sendJsonError } from "./json/json-errors.js";
import { assignRequestId } from "./request-id.js";
import {
  type FinishedRequest,
  OK,
  type RequestListener,
  type RequestNotes,
  UNMATCHED,
} from "./request-report.js";
import { callersTraceId, endRequestSpan, startRequestSpan } from "./request-span.js";
import { createRouteTable } from "./route-table.js";
import { sendConnectError } from "./status.js";
import { type Visit, watchRequest } from "./watch-request.js";

const NO_ROUTE =
  "nothing is served at this path: calls are POSTs such as /astrocyte.v1.MemoryService/Recall, and health is at /health";

const NO_REST_ROUTE = "nothing is served at this path: /openapi.json lists the REST calls";

/** Here even an unknown path is refused as the plain JSON routes refuse. */
const REST_PATH = /^\/v1(\/|$)/;

export interface RouterOptions {
  /** By path, in which `{name}` stands for one segment. */
  readonly routes: ReadonlyMap<string, Route>;
  readonly origins: OriginGuard;
  readonly listeners: readonly RequestListener[];
  readonly logger: Logger;
}

/** Gives each request its id, checks where it comes from, and hands it to the route at its path. */
export function createRouter({ routes, origins, listeners, logger }: RouterOptions): HttpHandler {
  const findRoute = createRouteTable(routes);

  async function dispatch(
    request: HttpRequest,
    response: HttpResponse,
    visit: Visit,
  ): Promise<void> {
    const { route, requestId, traceId, peer, notes, parameters } = visit;
    const isRest = REST_PATH.test(visit.path);
    const unimplemented = (message: string): object =>
      isRest
        ? jsonErrorBody(Code.Unimplemented, message, requestId)
        : { code: "unimplemented", message };
    if (origins.share(request, response, route?.methods ?? [])) {
      notes.outcome = route?.rpc && { code: OK };
      return;
    }
    const refusal = route?.isProbe ? undefined : origins.findRefusal(request);
    if (refusal !== undefined && !route?.writesRefusal?.(request)) {
      notes.outcome = refusal;
      (isRest ? sendJsonError : sendConnectError)(response, refusal, requestId);
    } else if (route === undefined) {
      sendJson(response, 404, unimplemented(isRest ? NO_REST_ROUTE : NO_ROUTE));
    } else if (route.methods.includes(request.method ?? "")) {
      await route.serve(request, response, {
        requestId,
        traceId,
        peer,
        notes,
        parameters,
        refusal,
      });
    } else {
      notes.outcome = { code: Code.Unimplemented };
      response.setHeader("allow", route.methods.join(", "));
      const message = `this path takes ${route.methods.join(" or ")}`;
      sendJson(response, 405, unimplemented(message));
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
    const { route, template = UNMATCHED, parameters = {} } = findRoute(path) ?? {};
    const span = startRequestSpan(request, route, template, requestId);
    const traceId = span?.traceId ?? callersTraceId(request);
    const visit = { requestId, traceId, peer, notes, path, route, template, parameters };
    watchRequest(request, response, visit, (finished) => {
      if (span !== undefined) {
        endRequestSpan(span, finished);
      }
      report(finished);
    });
    if (!route?.takesStream) {
      limitBodyTime(request);
    }
    const serve = (): Promise<void> => dispatch(request, response, visit);
    (span?.run(serve) ?? serve()).catch((error: unknown) => {
      // Routes answer their own errors, so this is a reply that could not be written.
      logger.debug({ request_id: requestId, cause: describeError(error) }, "A reply was not sent");
      response.destroy();
    });
  };
}
