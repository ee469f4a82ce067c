import { ServiceError } from "../errors/service-error.js";
import type { MaySeeBankNames } from "./guards/bank-names.js";
import { headersOf, type Route } from "./http.js";
import type { SourceState } from "./probes/probe-routes.js";
import type { IsServing } from "./probes/readiness.js";
import { sendConnectError } from "./status.js";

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
        notes.outcome = error;
        sendConnectError(response, error, requestId);
      }
    },
  };
}
