import { X509Certificate } from "node:crypto";
import { readFileSync } from "node:fs";
import { createSecureContext } from "node:tls";
import { describeError } from "../../errors/describe-error.js";
import { StartupError } from "../../errors/startup-error.js";
import type { ClientTls } from "../../spi/outbound.js";
import type { QdrantOptions } from "./options.js";

type TlsOptions = NonNullable<QdrantOptions["tls"]>;

function useSetting<Value>(name: string, use: () => Value): Value {
  try {
    return use();
  } catch (error) {
    throw new StartupError(`vector_store_config.${name} cannot be used: ${describeError(error)}`);
  }
}

function readPem(tls: TlsOptions, key: keyof TlsOptions): Buffer | undefined {
  const path = tls[key];
  return path === undefined ? undefined : useSetting(`tls.${key}`, () => readFileSync(path));
}

/** Reads the certificates, so that a bad file stops the start and not the first request. */
export function loadClientTls(tls: TlsOptions): ClientTls {
  const ca = readPem(tls, "ca_file");
  const cert = readPem(tls, "cert_file");
  const key = readPem(tls, "key_file");
  if (ca !== undefined) {
    // Node takes any bytes as a list of authorities, and then trusts nobody.
    useSetting("tls.ca_file", () => new X509Certificate(ca.toString()));
  }
  useSetting("tls", () => createSecureContext({ ca, cert, key }));
  return { ca, cert, key };
}
