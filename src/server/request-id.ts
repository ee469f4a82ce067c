import { randomUUID } from "node:crypto";
import type { HttpRequest, HttpResponse } from "./http.js";

const HEADER = "x-request-id";

/** Covers UUIDs, trace ids and base64, and nothing that could mislead in a log or header. */
const SANE_ID = /^[\w.:@/+=-]{1,128}$/;

/** Puts the caller's request id on the response, or a new one if theirs is missing or odd. */
export function assignRequestId(request: HttpRequest, response: HttpResponse): string {
  const given = request.headers[HEADER];
  const requestId = typeof given === "string" && SANE_ID.test(given) ? given : randomUUID();
  response.setHeader(HEADER, requestId);
  return requestId;
}
