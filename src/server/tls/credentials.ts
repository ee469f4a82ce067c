import { constants, type X509Certificate } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import type { SecureContextOptions } from "node:tls";
import type { TlsSettings } from "../../config/sections/transport.js";
import type { Logger } from "../../telemetry/logger.js";
import { checkKeyPair, parseCertificates, readPem } from "./pem.js";
import { loadReloading } from "./reloading.js";

/** What the files under `tls` hold now. */
export interface TlsCredentials {
  contextOptions(): SecureContextOptions;
  /** The clients' CAs, as the same array until they change. Undefined without mTLS. */
  authorities(): readonly X509Certificate[] | undefined;
  /** Follows the files until `stop` aborts. */
  watch(onChange: () => void, stop: AbortSignal): Promise<void>;
}

/** Loads the files. Throws a `StartupError` naming the key at fault. */
export async function loadTlsCredentials(
  settings: TlsSettings,
  logger: Logger,
): Promise<TlsCredentials> {
  const { cert_file: certFile, key_file: keyFile, client_ca_file: bundleFile } = settings;
  const pair = await loadReloading({
    name: "the server certificate",
    read: async () => ({
      cert: await readPem("cert_file", certFile),
      key: await readPem("key_file", keyFile),
    }),
    parse: checkKeyPair,
    logger,
  });
  // Apart from the pair, so that a bad server certificate cannot keep a withdrawn CA trusted.
  const bundle =
    bundleFile === undefined
      ? undefined
      : await loadReloading({
          name: "the client CA bundle",
          read: () => readPem("client_ca_file", bundleFile),
          parse: (pem) => parseCertificates("client_ca_file", pem),
          logger,
        });

  return {
    contextOptions: () => ({
      ...pair.current(),
      ca: bundle?.current().map(String),
      minVersion: "TLSv1.2",
      // No session is resumed: a resumed one proves no certificate, and has no chain to check again.
      secureOptions: constants.SSL_OP_NO_TICKET,
    }),
    authorities: () => bundle?.current(),
    async watch(onChange, stop) {
      const intervalMs = settings.reload_seconds * 1000;
      while (await sleep(intervalMs, true, { signal: stop }).catch(() => false)) {
        for (const files of [pair, bundle]) {
          if (await files?.poll()) {
            onChange();
          }
        }
      }
    },
  };
}
