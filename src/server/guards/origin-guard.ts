import { ErrorReason } from "../../../gen/astrocyte/v1/errors_pb.js";
import type { Config } from "../../config/schema.js";
import { ServiceError } from "../../errors/service-error.js";
import { type HttpRequest, type HttpResponse, hostOf } from "../http.js";
import { excerpt } from "../request/request-errors.js";
import { createHostMatcher } from "./known-hosts.js";

/** Two hours, the longest that Chromium keeps the answer to a preflight. */
const PREFLIGHT_MAX_AGE_SECONDS = 7200;

/** What a page's gRPC-Web or Connect client must be able to read. */
const EXPOSED_HEADERS = [
  "x-request-id",
  "retry-after",
  "grpc-status",
  "grpc-message",
  "grpc-status-details-bin",
  "grpc-encoding",
  "connect-content-encoding",
].join(", ");

export type OriginSettings = Pick<Config["deployment"], "host" | "allowed_hosts" | "cors_origins">;

/** Keeps out requests that a web page could forge, and lets in the pages that are listed. */
export interface OriginGuard {
  /** The refusal of a foreign Origin or Host. */
  findRefusal(request: HttpRequest): ServiceError | undefined;
  /** Adds the CORS headers for a listed origin. Returns true if that answered a preflight. */
  share(request: HttpRequest, response: HttpResponse, methods: readonly string[]): boolean;
}

function foreign(header: string, value: string, key: string): ServiceError {
  const message = `the ${header} "${excerpt(value)}" is not in deployment.${key}`;
  return new ServiceError(ErrorReason.FOREIGN_ORIGIN, message);
}

/** With authentication, Host is checked only on request. Origin always is: browsers add certificates. */
export function createOriginGuard(settings: OriginSettings, isAuthenticated: boolean): OriginGuard {
  const isKnownHost = createHostMatcher(settings.host, settings.allowed_hosts);
  const checksHost = !isAuthenticated || settings.allowed_hosts.length > 0;
  const listedOrigins = new Set(settings.cors_origins);

  return {
    findRefusal(request) {
      const target = hostOf(request);
      if (checksHost && target !== undefined && !isKnownHost(target.hostname)) {
        return foreign("Host", target.hostname, "allowed_hosts");
      }
      const { origin } = request.headers;
      // The server has no pages, so an origin that looks like its own is a rebinding page's.
      const isAllowed = origin === undefined || listedOrigins.has(origin);
      return isAllowed ? undefined : foreign("Origin", origin, "cors_origins");
    },

    share(request, response, methods) {
      const { origin } = request.headers;
      if (origin === undefined || !listedOrigins.has(origin)) {
        return false;
      }
      response.setHeader("vary", "origin");
      response.setHeader("access-control-allow-origin", origin);
      response.setHeader("access-control-allow-credentials", "true");
      response.setHeader("access-control-expose-headers", EXPOSED_HEADERS);
      if (request.method !== "OPTIONS") {
        return false;
      }
      const requestedHeaders = request.headers["access-control-request-headers"] ?? "";
      response.setHeader("access-control-allow-methods", methods.join(", "));
      response.setHeader("access-control-allow-headers", requestedHeaders);
      response.setHeader("access-control-max-age", PREFLIGHT_MAX_AGE_SECONDS);
      response.statusCode = 204;
      response.end();
      return true;
    },
  };
}
