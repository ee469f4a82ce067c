import { Code } from "@connectrpc/connect";
import { ErrorReason } from "../../gen/astrocyte/v1/errors_pb.js";
import type { Arrival, HttpRequest, HttpResponse, Route } from "./http.js";
import {
  CALLER_LEFT,
  type FinishedRequest,
  type Outcome,
  type RequestListener,
} from "./request-report.js";

/** A request as the router first sees it. */
export interface Visit extends Omit<Arrival, "refusal"> {
  readonly path: string;
  readonly route: Route | undefined;
  /** The path under which the route is registered, or `UNMATCHED`. */
  readonly template: string;
}

const CANCELED: Outcome = { code: Code.Canceled, reason: ErrorReason.CANCELED };

/** The one place where every request ends, whatever its protocol and however it fares. */
export function watchRequest(
  request: HttpRequest,
  response: HttpResponse,
  { requestId, traceId, peer, notes, path, route, template }: Visit,
  onEnd: RequestListener,
): void {
  const startedAt = performance.now();
  response.once("close", () => {
    const outcome = notes.outcome ?? (route?.rpc === undefined ? undefined : CANCELED);
    const finished: FinishedRequest = {
      requestId,
      traceId,
      route: template,
      rpc: route?.rpc,
      isProbe: route?.isProbe ?? false,
      protocol: notes.protocol,
      httpMethod: request.method ?? "",
      path,
      httpStatus: response.headersSent ? response.statusCode : CALLER_LEFT,
      code: outcome?.code,
      reason: outcome?.reason,
      principal: notes.principal,
      bankId: notes.bankId,
      clientAddress: peer.address,
      durationMs: performance.now() - startedAt,
    };
    onEnd(finished);
  });
}
