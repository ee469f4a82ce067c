import { Code } from "@connectrpc/connect";
import { codeToHttpStatus, codeToString } from "@connectrpc/connect/protocol-connect";
import { ErrorReason } from "../../../gen/astrocyte/v1/errors_pb.js";
import type { ServiceError } from "../../errors/service-error.js";
import { type HttpResponse, sendJson } from "../http.js";
import { retryAfterSeconds } from "../status.js";

/** Where HTTP has a more exact status than the one that goes with the error's code. */
const STATUSES: Partial<Record<ErrorReason, number>> = {
  [ErrorReason.MEMORY_FORGOTTEN]: 409,
  [ErrorReason.LEGAL_HOLD]: 409,
  [ErrorReason.BANK_PAUSED]: 409,
  [ErrorReason.REQUEST_TOO_LARGE]: 413,
  [ErrorReason.PII_REJECTED]: 422,
  [ErrorReason.NOT_CONFIGURED]: 501,
};

/** What every error of a plain JSON route holds. Clients of the Python gateway read `detail`. */
export function jsonErrorBody(code: Code, message: string, requestId: string): object {
  return { code: codeToString(code), message, detail: message, request_id: requestId };
}

/** Ends a response with an error. */
export function sendJsonError(
  response: HttpResponse,
  error: ServiceError,
  requestId: string,
  otherFields: object = {},
): void {
  const { code, reason, field, retryDelayMs } = error;
  if (retryDelayMs !== undefined) {
    response.setHeader("retry-after", retryAfterSeconds(retryDelayMs));
  }
  if (code === Code.Unauthenticated) {
    response.setHeader("www-authenticate", "Bearer");
  }
  sendJson(response, STATUSES[reason] ?? codeToHttpStatus(code), {
    ...otherFields,
    ...jsonErrorBody(code, error.message.toWellFormed(), requestId),
    reason: ErrorReason[reason],
    field: field.toWellFormed() || undefined,
    pii_types: "piiTypes" in error ? error.piiTypes : undefined,
    retry_after_seconds: retryDelayMs === undefined ? undefined : retryDelayMs / 1000,
  });
}
