import { describeError } from "../errors/describe-error.js";
import type { Logger } from "../telemetry/logger.js";
import {
  type HttpHandler,
  type HttpRequest,
  type HttpResponse,
  type Route,
  sendJson,
} from "./http.js";
import { assignRequestId } from "./request-id.js";

const NO_ROUTE =
  "nothing is served at this path: calls are POSTs such as /astrocyte.v1.MemoryService/Recall, and health is at /healthz";

/** Gives each request its id and hands it to the route at its path. */
export function createRouter(routes: ReadonlyMap<string, Route>, logger: Logger): HttpHandler {
  async function dispatch(
    request: HttpRequest,
    response: HttpResponse,
    requestId: string,
  ): Promise<void> {
    const route = routes.get(request.url?.split("?", 1)[0] ?? "");
    if (route === undefined) {
      sendJson(response, 404, { code: "unimplemented", message: NO_ROUTE });
    } else if (route.methods.includes(request.method ?? "")) {
      await route.serve(request, response, requestId);
    } else {
      response.setHeader("allow", route.methods.join(", "));
      const message = `this path takes ${route.methods.join(" or ")}`;
      sendJson(response, 405, { code: "unimplemented", message });
    }
  }

  return (request, response) => {
    const requestId = assignRequestId(request, response);
    dispatch(request, response, requestId).catch((error: unknown) => {
      // Routes answer their own errors, so this is a reply that could not be written.
      logger.debug({ request_id: requestId, cause: describeError(error) }, "A reply was not sent");
      response.destroy();
    });
  };
}
