import { CAPTURE_REFERENCE, type PrincipalRule } from "../../config/sections/transport.js";
import type { CertificateNames } from "./certificate-names.js";
import { isPrincipal } from "./tokens/principal.js";

/** The prefixes keep a DNS or common name from passing for a SPIFFE id or a token's principal. */
const DEFAULT_RULES: readonly PrincipalRule[] = [
  { source: "spiffe", pattern: "[^]*", principal: "$0" },
  { source: "dns", pattern: "[^]+", principal: "dns:$0" },
  { source: "cn", pattern: "[^]+", principal: "cn:$0" },
];

/** The principal that a certificate stands for, or undefined if it stands for none. */
export type PrincipalMapper = (names: CertificateNames) => string | undefined;

/** The first rule that matches the whole of a name decides. With no rules, the defaults apply. */
export function createPrincipalMapper(configured: readonly PrincipalRule[]): PrincipalMapper {
  const rules = (configured.length > 0 ? configured : DEFAULT_RULES).map((rule) => ({
    ...rule,
    expression: new RegExp(`^(?:${rule.pattern})$`),
  }));
  return ({ uris, dnsNames, commonNames }) => {
    const spiffeIds = uris.filter((uri) => uri.startsWith("spiffe://"));
    // SPIFFE allows one id to a certificate, so with two there is no telling who holds it.
    if (spiffeIds.length > 1) {
      return undefined;
    }
    const sources = { spiffe: spiffeIds, uri: uris, dns: dnsNames, cn: commonNames };
    for (const { source, expression, principal: template } of rules) {
      const match = sources[source].map((name) => expression.exec(name)).find(Boolean);
      if (match) {
        const principal = template.replace(CAPTURE_REFERENCE, (_, number) => match[number] ?? "");
        return isPrincipal(principal) ? principal : undefined;
      }
    }
    return undefined;
  };
}
