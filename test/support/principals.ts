import { createClient, type Interceptor } from "@connectrpc/connect";
import { createConnectTransport } from "@connectrpc/connect-node";
import { SignJWT } from "jose";
import { AdminService } from "../../gen/astrocyte/v1/admin_service_pb.js";
import { MemoryService } from "../../gen/astrocyte/v1/memory_service_pb.js";

/** The `auth` block under which `clientsAs` is believed. */
export const TEST_AUTH = {
  jwt: { secret: "not-a-secret-".repeat(3), issuer: "test-issuer", audience: "astrocyte" },
};

/** Beyond wherever a test may set its clock. */
const FAR_FUTURE = new Date("2999-01-01T00:00:00Z");

/** A bearer token that `TEST_AUTH` accepts. */
export function tokenFor(principal: string) {
  const { secret, issuer, audience } = TEST_AUTH.jwt;
  return new SignJWT({ sub: principal, iss: issuer, aud: audience })
    .setProtectedHeader({ alg: "HS256" })
    .setExpirationTime(FAR_FUTURE)
    .sign(Buffer.from(secret));
}

function connect(url: string, interceptor: Interceptor) {
  const transport = createConnectTransport({
    baseUrl: url,
    httpVersion: "1.1",
    interceptors: [interceptor],
  });
  return {
    memory: createClient(MemoryService, transport),
    admin: createClient(AdminService, transport),
  };
}

/** Clients that call as a principal, or anonymously. */
export function clientsAs(url: string, principal: string | undefined, onBehalfOf?: string) {
  return connect(url, (next) => async (request) => {
    if (principal !== undefined) {
      request.header.set("authorization", `Bearer ${await tokenFor(principal)}`);
    }
    if (onBehalfOf !== undefined) {
      request.header.set("x-astrocyte-on-behalf-of", onBehalfOf);
    }
    return next(request);
  });
}

/** Clients that send an API key. */
export function clientsWithKey(url: string, secret: string) {
  return connect(url, (next) => (request) => {
    request.header.set("x-api-key", secret);
    return next(request);
  });
}
