import { constants } from "node:http2";
import type { HttpRequest } from "../http.js";

/** What Node allows a request over HTTP/1.1. Over HTTP/2 it has no limit of its own. */
export const BODY_TIMEOUT_MS = 300_000;

/**
 * Resets an HTTP/2 stream whose request has not all arrived in time. A caller that stalls with no
 * deadline would otherwise hold its place among the running calls for ever. Replies may take longer.
 */
export function limitBodyTime(request: HttpRequest): void {
  if (!("stream" in request)) {
    return;
  }
  const { stream } = request;
  const timer = setTimeout(() => {
    if (!stream.state.remoteClose) {
      stream.close(constants.NGHTTP2_CANCEL);
    }
  }, BODY_TIMEOUT_MS).unref();
  stream.once("close", () => clearTimeout(timer));
}
