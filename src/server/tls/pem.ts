import { createPrivateKey, type KeyObject, type X509Certificate } from "node:crypto";
import { readFile } from "node:fs/promises";
import { createSecureContext } from "node:tls";
import { describeError } from "../../errors/describe-error.js";
import { StartupError } from "../../errors/startup-error.js";
import { parsePemCertificates } from "../../text/certificates.js";
import { printableLine } from "../../text/printable.js";

/** The server's own certificate chain and key, in PEM. */
export interface KeyPair {
  readonly cert: string;
  readonly key: string;
}

function badFile(key: string, problem: string): StartupError {
  return new StartupError(printableLine(`tls.${key} ${problem}.`));
}

/** Reads the file that a key of `tls` names. Like the rest here, it throws a `StartupError`. */
export async function readPem(key: string, path: string): Promise<string> {
  try {
    return await readFile(path, "utf8");
  } catch (error) {
    throw badFile(key, `cannot be read: ${describeError(error)}`);
  }
}

/** Parses one or more certificates. */
export function parseCertificates(key: string, pem: string): X509Certificate[] {
  return parsePemCertificates(pem, (problem) => badFile(key, problem));
}

function parseKey(pem: string): KeyObject {
  try {
    return createPrivateKey(pem);
  } catch {
    throw badFile("key_file", "holds no unencrypted PEM private key");
  }
}

/** Gives back a pair that can be served. */
export function checkKeyPair(pair: KeyPair): KeyPair {
  const [leaf] = parseCertificates("cert_file", pair.cert);
  if (!leaf?.checkPrivateKey(parseKey(pair.key))) {
    throw badFile("key_file", "is not the key of the first certificate in tls.cert_file");
  }
  if (Date.parse(leaf.validTo) < Date.now()) {
    throw badFile("cert_file", `expired on ${leaf.validTo}`);
  }
  try {
    createSecureContext(pair);
  } catch (error) {
    throw badFile("cert_file", `cannot be used: ${describeError(error)}`);
  }
  return pair;
}
