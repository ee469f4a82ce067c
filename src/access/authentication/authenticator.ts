import type { Config } from "../../config/schema.js";
import { ANONYMOUS, type Caller } from "../../spi/caller.js";
import { ADMIN_TOKEN_PRINCIPAL, readAdminToken, withoutAdmin } from "./admin-token.js";
import { type Evidence, unauthenticated } from "./evidence.js";
import { applyOnBehalfOf, combineCallers } from "./on-behalf-of.js";
import type { TokenAuthenticator } from "./tokens/token-authenticator.js";
import { createWorkloadIdentifier } from "./workload.js";

/** Says who is calling, for every edge. */
export interface Authenticator {
  /** False if no authentication is configured, so that every caller is anonymous. */
  readonly isRequired: boolean;
  /** Throws a `ServiceError` if credentials are missing, or if any that were given fail. */
  authenticate(evidence: Evidence, signal: AbortSignal): Promise<Caller>;
}

/** Whether callers can be known by a certificate, presented here or to a trusted proxy. */
export function acceptsCertificates({ tls, auth }: Pick<Config, "tls" | "auth">): boolean {
  return tls?.client_ca_file !== undefined || auth.trusted_proxies.addresses.length > 0;
}

/** Whether callers can be known by a JWT or an API key. */
export function acceptsTokens({ auth }: Pick<Config, "auth">): boolean {
  const hasIssuer = auth.jwt !== undefined || auth.oidc !== undefined;
  return hasIssuer || auth.api_keys.enabled || auth.shared_key !== undefined;
}

/** Joins certificates, tokens and the on-behalf-of header into one caller. */
export function createAuthenticator(
  config: Pick<Config, "tls" | "auth" | "access_control">,
  tokens: TokenAuthenticator | undefined,
): Authenticator {
  const identifyWorkload = createWorkloadIdentifier(config.auth);
  const accepted = [
    ...(acceptsCertificates(config) ? ["a client certificate"] : []),
    ...(tokens === undefined ? [] : ["a token"]),
  ];
  const isRequired = accepted.length > 0;
  const adminToken = config.auth.admin_token;
  // With no grants to say who is an admin, an admin token would otherwise guard nothing.
  const reservesAdmin = adminToken !== undefined && !config.access_control.enabled;

  async function identify(evidence: Evidence, signal: AbortSignal): Promise<Caller | undefined> {
    const workload = identifyWorkload(evidence);
    const bearer = await tokens?.authenticate(evidence.headers, signal);
    if (workload !== undefined) {
      return bearer === undefined ? { principal: workload } : combineCallers(workload, bearer);
    }
    return bearer;
  }

  function withNoOtherCredentials(hasAdminToken: boolean): Caller {
    if (!isRequired) {
      return hasAdminToken ? { principal: ADMIN_TOKEN_PRINCIPAL } : ANONYMOUS;
    }
    if (!hasAdminToken) {
      throw unauthenticated(`the call has no credentials: it needs ${accepted.join(" or ")}`);
    }
    return { principal: ADMIN_TOKEN_PRINCIPAL, scope: { banks: [], permissions: ["admin"] } };
  }

  return {
    isRequired,
    async authenticate(evidence, signal) {
      const { hasAdminToken, headers } = readAdminToken(adminToken, evidence.headers);
      const known = isRequired ? await identify({ ...evidence, headers }, signal) : undefined;
      const caller = applyOnBehalfOf(known ?? withNoOtherCredentials(hasAdminToken), headers);
      return reservesAdmin && !hasAdminToken ? withoutAdmin(caller) : caller;
    },
  };
}
