import { readFileSync } from "node:fs";
import { createSecureContext, type SecureContext } from "node:tls";
import { describeError } from "../../errors/describe-error.js";
import { parsePemCertificates } from "../../text/certificates.js";
import { decodeText } from "../../text/decode.js";
import type { PluginTlsOptions } from "./options.js";

function blaming<Result>(problem: string, work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    throw new Error(`${problem}: ${describeError(error)}`);
  }
}

/** Reads a `tls` block's files. An error's message starts with the key at fault. */
export function loadSecureContext(tls: PluginTlsOptions): SecureContext {
  function read(key: "ca_file" | "cert_file" | "key_file"): string | undefined {
    const path = tls[key];
    return path && blaming(`tls.${key} cannot be read`, () => decodeText(readFileSync(path)));
  }
  const ca = read("ca_file");
  const cert = read("cert_file");
  const key = read("key_file");
  if (ca !== undefined) {
    parsePemCertificates(ca, (problem) => new Error(`tls.ca_file ${problem}`));
  }
  return blaming("tls.cert_file and tls.key_file are not a PEM certificate and its key", () =>
    createSecureContext({ ca, cert, key }),
  );
}
