import type { Config } from "../../config/schema.js";
import { ANONYMOUS, type Caller } from "../../spi/caller.js";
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
  return auth.jwt !== undefined || auth.oidc !== undefined || auth.api_keys.enabled;
}

/** Joins certificates, tokens and the on-behalf-of header into one caller. */
export function createAuthenticator(
  config: Pick<Config, "tls" | "auth">,
  tokens: TokenAuthenticator | undefined,
): Authenticator {
  const identifyWorkload = createWorkloadIdentifier(config.auth);
  const accepted = [
    ...(acceptsCertificates(config) ? ["a client certificate"] : []),
    ...(tokens === undefined ? [] : ["a token"]),
  ];
  const isRequired = accepted.length > 0;

  async function identify(evidence: Evidence, signal: AbortSignal): Promise<Caller> {
    const workload = identifyWorkload(evidence);
    const bearer = await tokens?.authenticate(evidence.headers, signal);
    if (workload !== undefined) {
      return bearer === undefined ? { principal: workload } : combineCallers(workload, bearer);
    }
    if (bearer === undefined) {
      throw unauthenticated(`the call has no credentials: it needs ${accepted.join(" or ")}`);
    }
    return bearer;
  }

  return {
    isRequired,
    async authenticate(evidence, signal) {
      const caller = isRequired ? await identify(evidence, signal) : ANONYMOUS;
      return applyOnBehalfOf(caller, evidence.headers);
    },
  };
}
