import { ErrorReason } from "../../gen/astrocyte/v1/errors_pb.js";
import type { Logger, LoggerOptions } from "../telemetry/logger.js";
import { codeName, type RequestListener } from "./request-report.js";

/** Longer than any path that is served. A caller can send 16 KB of one. */
const MAX_WORD_LENGTH = 200;

/** All but what a path is ordinarily made of. Without spaces, quotes or `=`, no field can be faked. */
const UNUSUAL = /[^\w./:%~*@+,-]/gu;

/** What a request addressed as to a proxy has before its path. It can hold a password. */
const ORIGIN = /^[a-z][\w+.-]*:\/\/[^/]*/i;

function percentEncode(character: string): string {
  // Node reads each byte of a request's head as one character.
  return Buffer.from(character, "latin1").toString("hex").toUpperCase().replace(/../g, "%$&");
}

/** A caller's text as one word of a line. */
function toWord(text: string): string {
  const word = text.slice(0, MAX_WORD_LENGTH).replace(UNUSUAL, percentEncode) || "-";
  return text.length > MAX_WORD_LENGTH ? `${word}...` : word;
}

/** Writes a line for each request. Of its query string, body and headers, it holds only ids. */
export function createAccessLog(logger: Logger, format: LoggerOptions["format"]): RequestListener {
  return (request) => {
    if (!logger.isLevelEnabled("info")) {
      return;
    }
    const { requestId, httpStatus, code, reason } = request;
    const method = toWord(request.httpMethod);
    const path = toWord(request.path.replace(ORIGIN, ""));
    const duration = request.durationMs.toFixed(2);
    const details = {
      protocol: request.protocol,
      code: code === undefined ? undefined : codeName(code),
      reason: reason === undefined ? undefined : ErrorReason[reason],
      principal: request.principal,
      bank_id: request.bankId,
      client: request.clientAddress,
      trace_id: request.traceId,
    };
    if (format === "text") {
      logger.info(details, `${requestId} ${method} ${path} ${httpStatus} ${duration}ms`);
      return;
    }
    const fields = {
      logger: "astrocyte.access",
      event: "http_request",
      request_id: requestId,
      method,
      path,
      status_code: httpStatus,
      duration_ms: Number(duration),
      ...details,
    };
    logger.info(fields, `${method} ${path} ${httpStatus}`);
  };
}
