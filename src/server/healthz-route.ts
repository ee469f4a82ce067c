import { type Route, sendJson } from "./http.js";
import type { IsServing } from "./readiness.js";

/** The gRPC health status, for probes that speak plain HTTP. */
export function createHealthzRoute(isServing: IsServing): Route {
  return {
    methods: ["GET", "HEAD"],
    isProbe: true,
    async serve(_request, response) {
      response.setHeader("cache-control", "no-store");
      if (await isServing()) {
        sendJson(response, 200, { status: "SERVING" });
      } else {
        sendJson(response, 503, { status: "NOT_SERVING" });
      }
    },
  };
}
