import { Code } from "@connectrpc/connect";
import { ErrorReason } from "../../gen/astrocyte/v1/errors_pb.js";
import { currentTracer, type Span } from "../telemetry/tracing.js";
import type { HttpRequest, Route } from "./http.js";
import { codeName, type FinishedRequest } from "./request-report.js";

/** A version, a trace id, a parent id and flags. Neither id may be all zeros. */
const TRACEPARENT =
  /^(?!ff)[\da-f]{2}-(?!0{32})([\da-f]{32})-(?!0{16})[\da-f]{16}-[\da-f]{2}(?:-|$)/;

/** The codes that OpenTelemetry's conventions count as the server's own failure. */
const SERVER_FAULTS: readonly FinishedRequest["code"][] = [
  Code.Unknown,
  Code.DeadlineExceeded,
  Code.Internal,
  Code.Unavailable,
  Code.DataLoss,
];

/** The trace that a caller says that its request is part of. */
export function callersTraceId({ headers: { traceparent } }: HttpRequest): string | undefined {
  return typeof traceparent === "string" ? TRACEPARENT.exec(traceparent)?.[1] : undefined;
}

/** Starts a request's span. Probes, scrapes and unknown paths get none: machines poll those. */
export function startRequestSpan(
  request: HttpRequest,
  route: Route | undefined,
  path: string,
  requestId: string,
): Span | undefined {
  const tracer = currentTracer();
  if (tracer === undefined || route === undefined || route.isProbe || path === "/metrics") {
    return undefined;
  }
  return tracer.startRequest(route.rpc ? path.slice(1) : path, requestId, request.headers);
}

export function endRequestSpan(span: Span, finished: FinishedRequest): void {
  const { rpc, protocol, code, httpStatus } = finished;
  const reason = finished.reason === undefined ? undefined : ErrorReason[finished.reason];
  span.set({
    "rpc.system": rpc && (protocol === "connect" ? "connect_rpc" : "grpc"),
    "rpc.service": rpc?.service,
    "rpc.method": rpc?.method,
    "rpc.grpc.status_code": code,
    "http.route": finished.route,
    "http.response.status_code": httpStatus,
    "astrocyte.error_reason": reason,
  });
  if (code === undefined) {
    span.end(httpStatus >= 500 ? String(httpStatus) : undefined);
  } else {
    span.end(SERVER_FAULTS.includes(code) ? codeName(code) : undefined);
  }
}
