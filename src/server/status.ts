import { ConnectError } from "@connectrpc/connect";
import { codeToHttpStatus, errorToJson } from "@connectrpc/connect/protocol-connect";
import { ErrorDetailSchema } from "../../gen/astrocyte/v1/errors_pb.js";
import type { ServiceError } from "../errors/service-error.js";
import { type HttpResponse, sendJson } from "./http.js";

/** A delay as the Retry-After header gives it. */
export function retryAfterSeconds(delayMs: number): number {
  return Math.max(1, Math.ceil(delayMs / 1000));
}

/** The delay as HTTP clients and proxies read it, and as gRPC's retry policies do. */
function retryHeaders(delayMs: number | undefined): Record<string, string> {
  if (delayMs === undefined) {
    return {};
  }
  return {
    "retry-after": String(retryAfterSeconds(delayMs)),
    "grpc-retry-pushback-ms": String(Math.ceil(delayMs)),
  };
}

/** An error as it goes on the wire. */
export function toStatus(error: ServiceError, requestId: string): ConnectError {
  // gRPC percent-encodes the message, which throws on half of a surrogate pair.
  const message = error.message.toWellFormed();
  return new ConnectError(message, error.code, retryHeaders(error.retryDelayMs), [
    { desc: ErrorDetailSchema, value: error.toDetail(requestId) },
  ]);
}

/** Ends a response with an error as Connect writes it, where no RPC handler is there to. */
export function sendConnectError(
  response: HttpResponse,
  error: ServiceError,
  requestId: string,
): void {
  const status = toStatus(error, requestId);
  sendJson(response, codeToHttpStatus(status.code), errorToJson(status, undefined));
}
