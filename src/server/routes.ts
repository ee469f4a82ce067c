import { codeToHttpStatus, errorToJson } from "@connectrpc/connect/protocol-connect";
import { describeError } from "../errors/describe-error.js";
import type { Logger } from "../telemetry/logger.js";
import type { OriginGuard } from "./guards/origin-guard.js";
import {
  type Arrival,
  type HttpHandler,
  type HttpRequest,
  type HttpResponse,
  type Route,
  sendJson,
} from "./http.js";
import { assignRequestId } from "./request-id.js";
import { toStatus } from "./status.js";

const NO_ROUTE =
  "nothing is served at this path: calls are POSTs such as /astrocyte.v1.MemoryService/Recall, and health is at /healthz";

/** Gives each request its id, checks where it comes from, and hands it to the route at its path. */
export function createRouter(
  routes: ReadonlyMap<string, Route>,
  origins: OriginGuard,
  logger: Logger,
): HttpHandler {
  async function dispatch(
    request: HttpRequest,
    response: HttpResponse,
    { requestId, peer }: Omit<Arrival, "refusal">,
  ): Promise<void> {
    const route = routes.get(request.url?.split("?", 1)[0] ?? "");
    if (origins.share(request, response, route?.methods ?? [])) {
      return;
    }
    const refusal = route?.isProbe ? undefined : origins.findRefusal(request);
    if (refusal !== undefined && !route?.writesRefusal?.(request)) {
      const status = toStatus(refusal, requestId);
      sendJson(response, codeToHttpStatus(status.code), errorToJson(status, undefined));
    } else if (route === undefined) {
      sendJson(response, 404, { code: "unimplemented", message: NO_ROUTE });
    } else if (route.methods.includes(request.method ?? "")) {
      await route.serve(request, response, { requestId, peer, refusal });
    } else {
      response.setHeader("allow", route.methods.join(", "));
      const message = `this path takes ${route.methods.join(" or ")}`;
      sendJson(response, 405, { code: "unimplemented", message });
    }
  }

  return (request, response, peer) => {
    const requestId = assignRequestId(request, response);
    dispatch(request, response, { requestId, peer }).catch((error: unknown) => {
      // Routes answer their own errors, so this is a reply that could not be written.
      logger.debug({ request_id: requestId, cause: describeError(error) }, "A reply was not sent");
      response.destroy();
    });
  };
}
