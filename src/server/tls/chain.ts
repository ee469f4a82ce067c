import { X509Certificate } from "node:crypto";
import type { DetailedPeerCertificate, TLSSocket } from "node:tls";

/** Longer than any real chain. It bounds the work that a peer can ask for. */
const MAX_CHAIN_LENGTH = 10;

function expiryOf(certificate: X509Certificate): number {
  return Date.parse(certificate.validTo);
}

function isIssuedBy(certificate: X509Certificate, issuer: X509Certificate): boolean {
  return certificate.checkIssued(issuer) && certificate.verify(issuer.publicKey);
}

/** The peer's certificate followed by its issuers. Empty if it presented none. */
export function chainOf(socket: TLSSocket): X509Certificate[] {
  const links = new Set<DetailedPeerCertificate>();
  let link: DetailedPeerCertificate | undefined = socket.getPeerCertificate(true);
  while (link?.raw !== undefined && !links.has(link) && links.size < MAX_CHAIN_LENGTH) {
    links.add(link);
    link = link.issuerCertificate;
  }
  return [...links].map(({ raw }) => new X509Certificate(raw));
}

/**
 * When the path from a chain's first certificate to a root among `authorities` expires, or
 * undefined if there is no such path. It follows OpenSSL's fuller check at the handshake.
 */
export function findTrustExpiry(
  chain: readonly X509Certificate[],
  authorities: readonly X509Certificate[],
): number | undefined {
  const issuers = [
    // A CA that was renewed with the same key may be in the bundle twice.
    ...authorities.toSorted((first, second) => expiryOf(second) - expiryOf(first)),
    ...chain.slice(1).filter((certificate) => certificate.ca),
  ];
  let expiry = Number.POSITIVE_INFINITY;
  let next = chain[0];
  for (let length = 0; next !== undefined && length < MAX_CHAIN_LENGTH; length++) {
    const certificate = next;
    expiry = Math.min(expiry, expiryOf(certificate));
    next = issuers.find((issuer) => isIssuedBy(certificate, issuer));
    if (next?.raw.equals(certificate.raw)) {
      return authorities.includes(next) ? expiry : undefined;
    }
  }
  return undefined;
}
