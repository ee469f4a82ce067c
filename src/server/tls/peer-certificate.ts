import type { TLSSocket } from "node:tls";
import { namesOf } from "../../access/authentication/certificate-names.js";
import type { PeerCertificate } from "../../access/authentication/evidence.js";
import { chainOf, findTrustExpiry } from "./chain.js";
import type { TlsCredentials } from "./credentials.js";

const EXPIRED: PeerCertificate = { isTrusted: false, problem: "has expired" };

const WITHDRAWN: PeerCertificate = {
  isTrusted: false,
  problem: "is from a CA that is no longer trusted",
};

/** How a connection's certificate stands at a given time. */
export type JudgeCertificate = (at: number) => PeerCertificate;

/**
 * Follows the certificate of a connection, which may outlive both it and the trust in its CA.
 * Undefined if the peer presented none.
 */
export function followCertificate(
  socket: TLSSocket,
  credentials: TlsCredentials,
): JudgeCertificate | undefined {
  const chain = chainOf(socket);
  const [leaf] = chain;
  if (leaf === undefined) {
    return undefined;
  }
  if (!socket.authorized) {
    const code = String(socket.authorizationError);
    const refused: PeerCertificate = { isTrusted: false, problem: `is not trusted (${code})` };
    return () => (code === "CERT_HAS_EXPIRED" ? EXPIRED : refused);
  }
  const trusted: PeerCertificate = { isTrusted: true, names: namesOf(leaf) };
  let authorities = credentials.authorities();
  let expiry = findTrustExpiry(chain, authorities ?? []);
  return (at) => {
    if (authorities !== credentials.authorities()) {
      authorities = credentials.authorities();
      expiry = findTrustExpiry(chain, authorities ?? []);
    }
    if (expiry === undefined) {
      return WITHDRAWN;
    }
    return at > expiry ? EXPIRED : trusted;
  };
}
