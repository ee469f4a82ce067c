import { codeToHttpStatus } from "@connectrpc/connect/protocol-connect";
import { Counter, Histogram, type Registry } from "prom-client";
import { ErrorReason } from "../../gen/astrocyte/v1/errors_pb.js";
import { METRICS_PATH } from "../server/metrics-route.js";
import {
  codeName,
  type FinishedRequest,
  OK,
  type RequestListener,
} from "../server/request-report.js";
import { LATENCY_BUCKETS_MS } from "./buckets.js";

/** A failed gRPC call or stream is sent with 200, so it counts under the status that its code stands for. */
function statusOf({ httpStatus, code }: FinishedRequest): number {
  return httpStatus === 200 && code !== undefined && code !== OK
    ? codeToHttpStatus(code)
    : httpStatus;
}

/** Counts and times every request, refused ones too. No label holds anything that a caller wrote. */
export function createRequestSeries(registry: Registry): RequestListener {
  const requests = new Counter({
    name: "astrocyte_requests_total",
    help: "Requests that have ended, by the HTTP status that their outcome stands for.",
    labelNames: ["route", "kind", "protocol", "status"],
    registers: [registry],
  });
  const errors = new Counter({
    name: "astrocyte_request_errors_total",
    help: "Calls that failed or were refused, by gRPC code and error reason.",
    labelNames: ["route", "code", "reason"],
    registers: [registry],
  });
  const durations = new Histogram({
    name: "astrocyte_request_duration_seconds",
    help: "The time from a request's headers to the end of its reply.",
    labelNames: ["route"],
    buckets: LATENCY_BUCKETS_MS.map((milliseconds) => milliseconds / 1000),
    registers: [registry],
  });

  return (request) => {
    const { route, protocol, code, reason = ErrorReason.UNSPECIFIED } = request;
    const kind = request.isProbe || route === METRICS_PATH ? "probe" : "call";
    requests.inc({ route, kind, protocol, status: statusOf(request) });
    durations.observe({ route }, request.durationMs / 1000);
    if (code !== undefined && code !== OK) {
      errors.inc({ route, code: codeName(code), reason: ErrorReason[reason] });
    }
  };
}
