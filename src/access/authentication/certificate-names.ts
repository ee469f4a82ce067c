import type { X509Certificate } from "node:crypto";

/** What a certificate calls its holder. */
export interface CertificateNames {
  readonly uris: readonly string[];
  readonly dnsNames: readonly string[];
  readonly commonNames: readonly string[];
}

/** Node writes a name that holds a comma or a quote as a JSON string, so it cannot pass for two. */
const ALTERNATIVE_NAME = /([^:]+):("(?:[^"\\]|\\.)*"|[^,"]*)(?:, |$)/gy;

/** Reads the subject's alternative and common names. */
export function namesOf(certificate: X509Certificate): CertificateNames {
  const entries = [...(certificate.subjectAltName ?? "").matchAll(ALTERNATIVE_NAME)];
  const valuesOf = (wanted: string): string[] =>
    entries
      .filter(([, kind]) => kind === wanted)
      .map(([, , value = ""]) => (value.startsWith('"') ? JSON.parse(value) : value));
  return {
    uris: valuesOf("URI"),
    dnsNames: valuesOf("DNS"),
    commonNames: [certificate.toLegacyObject().subject?.CN ?? []].flat(),
  };
}
