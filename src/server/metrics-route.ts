import { codeToHttpStatus, errorToJson } from "@connectrpc/connect/protocol-connect";
import { ServiceError } from "../errors/service-error.js";
import type { MaySeeBankNames } from "./guards/bank-names.js";
import { type HttpRequest, type Route, sendJson } from "./http.js";
import type { SourceState } from "./probes/probe-routes.js";
import type { IsServing } from "./probes/readiness.js";
import { toStatus } from "./status.js";

export const METRICS_PATH = "/metrics";

const CONTENT_TYPE = "text/plain; version=0.0.4; charset=utf-8";

/** What the probes know, and the metrics repeat. */
export interface ServerState {
  readonly isServing: IsServing;
  readonly sourceStates: () => readonly SourceState[];
}

/** Writes out the metrics as text. It takes its readings while the caller's rights are looked up. */
export type Scrape = (
  asked: ServerState & { readonly showsBankNames: Promise<boolean> },
) => Promise<string>;

export interface MetricsEndpoint {
  readonly scrape: Scrape;
  readonly maySeeBankNames: MaySeeBankNames;
}

function headersOf(request: HttpRequest): Headers {
  const headers = new Headers();
  for (const [name, value] of Object.entries(request.headers)) {
    // HTTP/2's pseudo-headers are not valid names.
    if (value !== undefined && !name.startsWith(":")) {
      headers.set(name, String(value));
    }
  }
  return headers;
}

/** It is outside admission and the drain, since an overload is when metrics are most needed. */
export function createMetricsRoute(
  { scrape, maySeeBankNames }: MetricsEndpoint,
  state: ServerState,
): Route {
  return {
    methods: ["GET", "HEAD"],
    // A web page must not be able to read bank names from loopback, so Host and Origin are checked.
    isProbe: false,
    async serve(request, response, { peer, notes, requestId }) {
      response.setHeader("cache-control", "no-store");
      try {
        const evidence = { ...peer, headers: headersOf(request) };
        const text = await scrape({
          ...state,
          showsBankNames: maySeeBankNames(evidence, requestId),
        });
        response.setHeader("content-type", CONTENT_TYPE);
        response.setHeader("content-length", Buffer.byteLength(text));
        response.end(text);
      } catch (error) {
        if (!(error instanceof ServiceError)) {
          throw error;
        }
        const status = toStatus(error, requestId);
        notes.outcome = error;
        sendJson(response, codeToHttpStatus(status.code), errorToJson(status, undefined));
      }
    },
  };
}
