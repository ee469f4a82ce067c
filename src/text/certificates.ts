import { X509Certificate } from "node:crypto";

const CERTIFICATE = /-----BEGIN CERTIFICATE-----[^-]+-----END CERTIFICATE-----/g;
const ANY_BLOCK = /-----BEGIN ([A-Z0-9 ]+)-----[^-]+-----END \1-----/g;

/**
 * Parses one or more PEM certificates. OpenSSL would pass over a damaged one in silence. `toError`
 * gets the rest of a sentence that starts with the text's name.
 */
export function parsePemCertificates(
  pem: string,
  toError: (problem: string) => Error,
): X509Certificate[] {
  const blocks = pem.match(CERTIFICATE) ?? [];
  if (blocks.length === 0) {
    throw toError("holds no PEM certificate");
  }
  if (pem.replace(ANY_BLOCK, "").includes("-----BEGIN")) {
    throw toError("is cut short");
  }
  try {
    return blocks.map((block) => new X509Certificate(block));
  } catch {
    throw toError("holds a damaged certificate");
  }
}
