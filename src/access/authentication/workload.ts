import type { Config } from "../../config/schema.js";
import { createAddressMatcher } from "../../text/address-ranges.js";
import type { CertificateNames } from "./certificate-names.js";
import { type Evidence, unauthenticated } from "./evidence.js";
import { FORWARDED_CERTIFICATE_HEADER, readForwardedCertificate } from "./forwarded-certificate.js";
import { createPrincipalMapper } from "./principal-rules.js";

/**
 * The principal of the caller's certificate, presented here or to a trusted proxy. Undefined if
 * there was none. Throws UNAUTHENTICATED for one that is not trusted or maps to no principal.
 */
export type IdentifyWorkload = (evidence: Evidence) => string | undefined;

/** Creates the certificates' half of authentication. */
export function createWorkloadIdentifier(auth: Config["auth"]): IdentifyWorkload {
  const toPrincipal = createPrincipalMapper(auth.mtls.principal_rules);
  const isProxyAddress = createAddressMatcher(auth.trusted_proxies.addresses);
  const proxyPrincipals = new Set(auth.trusted_proxies.principals);

  function requirePrincipal(names: CertificateNames): string {
    const principal = toPrincipal(names);
    if (principal === undefined) {
      throw unauthenticated("the client certificate maps to no principal");
    }
    return principal;
  }

  // A proxy that forwards no certificate lends its own to nobody, or all its callers would share it.
  function identifyForwarded(headers: Headers): string | undefined {
    const header = headers.get(FORWARDED_CERTIFICATE_HEADER);
    if (!header) {
      return undefined;
    }
    const names = readForwardedCertificate(header);
    if (names === undefined) {
      throw unauthenticated(`${FORWARDED_CERTIFICATE_HEADER} is malformed`);
    }
    return requirePrincipal(names);
  }

  return ({ headers, certificate, address }) => {
    if (certificate?.isTrusted === false) {
      throw unauthenticated(`the client certificate ${certificate.problem}`);
    }
    if (isProxyAddress(address)) {
      return identifyForwarded(headers);
    }
    if (certificate === undefined) {
      return undefined;
    }
    const principal = requirePrincipal(certificate.names);
    return proxyPrincipals.has(principal) ? identifyForwarded(headers) : principal;
  };
}
