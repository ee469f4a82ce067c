import { readFileSync } from "node:fs";

/** Reads the file that a TLS option names. Node takes a CA file that is not PEM for an empty one. */
export function readPem(option: string, path: string | undefined): string | undefined {
  if (path === undefined) {
    return undefined;
  }
  let text: string;
  try {
    text = readFileSync(path, "utf8");
  } catch (cause) {
    const code = cause instanceof Error && "code" in cause ? cause.code : "unknown error";
    // The value stays out of the message, in case it is a key's text rather than its path.
    throw new TypeError(`tls.${option} must be the path of a file that can be read (${code})`);
  }
  if (!text.includes("-----BEGIN ")) {
    throw new TypeError(`tls.${option} is not a PEM file in UTF-8: ${path}`);
  }
  return text;
}
