import type { CertificateNames } from "./certificate-names.js";

/** In which Envoy passes on the certificate that it has verified. */
export const FORWARDED_CERTIFICATE_HEADER = "x-forwarded-client-cert";

/** A key, a quoted or bare value, and `;` before the next pair or `,` before the next element. */
const PAIR = / *(\w+)=(?:"((?:[^"\\]|\\.)*)"|([^",;]*))([,;]|$)/gy;

/** One attribute of a distinguished name, as RFC 2253 writes it. */
const ATTRIBUTE = /(?:[^,+\\]|\\.)+/g;

const ESCAPE = /((?:\\[0-9a-f]{2})+)|\\(.)/gi;

function unescapeAttribute(value: string): string {
  return value.replace(ESCAPE, (_, bytes: string | undefined, character: string) =>
    bytes === undefined ? character : Buffer.from(bytes.replaceAll("\\", ""), "hex").toString(),
  );
}

function commonNamesOf(subject: string): string[] {
  return (subject.match(ATTRIBUTE) ?? [])
    .filter((attribute) => attribute.startsWith("CN="))
    .map((attribute) => unescapeAttribute(attribute.slice("CN=".length)));
}

/**
 * Reads the header's last element, which the nearest proxy added. Gives undefined unless the whole
 * header is well formed, since a quote left open by the caller could swallow that element.
 */
export function readForwardedCertificate(header: string): CertificateNames | undefined {
  const pairs = [...header.matchAll(PAIR)];
  if (pairs.at(-1)?.[4] !== "") {
    return undefined;
  }
  const element = pairs.slice(pairs.findLastIndex(([, , , , end]) => end === ",") + 1);
  const valuesOf = (wanted: string): string[] =>
    element
      .filter(([, key]) => key?.toLowerCase() === wanted)
      .map(([, , quoted, bare]) => quoted ?? bare ?? "")
      .filter((value) => value !== "");
  const unquote = (value: string): string => value.replaceAll('\\"', '"');
  return {
    uris: valuesOf("uri").map(unquote),
    dnsNames: valuesOf("dns").map(unquote),
    commonNames: valuesOf("subject").flatMap(commonNamesOf),
  };
}
