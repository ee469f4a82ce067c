import { ConnectError } from "@connectrpc/connect";
import { ErrorDetailSchema } from "../../gen/astrocyte/v1/errors_pb.js";
import type { ServiceError } from "../errors/service-error.js";

/** The delay as HTTP clients and proxies read it, and as gRPC's retry policies do. */
function retryHeaders(delayMs: number | undefined): Record<string, string> {
  if (delayMs === undefined) {
    return {};
  }
  return {
    "retry-after": String(Math.max(1, Math.ceil(delayMs / 1000))),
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
