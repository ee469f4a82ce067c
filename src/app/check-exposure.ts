import { lookup } from "node:dns/promises";
import { acceptsCertificates, acceptsTokens } from "../access/authentication/authenticator.js";
import type { Config } from "../config/schema.js";
import { StartupError } from "../errors/startup-error.js";
import type { Logger } from "../telemetry/logger.js";
import { isLoopbackAddress } from "../text/address-ranges.js";
import { printableLine } from "../text/printable.js";
import { checkAuthMode } from "./check-auth-mode.js";

const WAYS_TO_AUTHENTICATE = "tls.client_ca_file, or tokens or trusted_proxies under auth";

/** A name that cannot be looked up passes, since binding to it fails with a better message. */
async function isLoopback(host: string): Promise<boolean> {
  const found = await lookup(host, { all: true }).catch(() => []);
  return found.every(({ address }) => isLoopbackAddress(address));
}

function checkCertificateKeys(config: Config): void {
  const { mtls, trusted_proxies: proxies } = config.auth;
  if (proxies.principals.length > 0 && config.tls?.client_ca_file === undefined) {
    throw new StartupError(
      "auth.trusted_proxies.principals has no effect without tls.client_ca_file.",
    );
  }
  if (mtls.principal_rules.length > 0 && !acceptsCertificates(config)) {
    throw new StartupError(
      "auth.mtls.principal_rules has no effect without tls.client_ca_file or auth.trusted_proxies.",
    );
  }
}

async function checkUnauthenticated(config: Config, logger: Logger): Promise<void> {
  if (config.access_control.enabled) {
    throw new StartupError(
      `access_control.enabled needs authentication, to tell callers apart. Set ${WAYS_TO_AUTHENTICATE}.`,
    );
  }
  const { host, allow_unauthenticated: isAllowed } = config.deployment;
  if (await isLoopback(host)) {
    return;
  }
  const danger = `With no authentication, anyone who can reach ${printableLine(host)} may read and delete every memory`;
  if (config.auth.mode === "dev") {
    throw new StartupError(`${danger}. auth.mode (ASTROCYTE_AUTH_MODE) dev is for loopback only.`);
  }
  if (!isAllowed) {
    throw new StartupError(
      `${danger}. Set ${WAYS_TO_AUTHENTICATE}; or accept that with --allow-unauthenticated (deployment.allow_unauthenticated).`,
    );
  }
  logger.warn(danger);
}

/** Throws a `StartupError` if the server would be more open than its settings suggest. */
export async function checkExposure(config: Config, logger: Logger): Promise<void> {
  checkCertificateKeys(config);
  checkAuthMode(config, logger);
  if (!acceptsCertificates(config) && !acceptsTokens(config)) {
    return checkUnauthenticated(config, logger);
  }
  if (config.deployment.allow_unauthenticated) {
    throw new StartupError(
      "deployment.allow_unauthenticated has no effect, since authentication is configured.",
    );
  }
  if (!config.access_control.enabled) {
    const exception = config.auth.admin_token === undefined ? "" : " but administer";
    logger.warn(
      `access_control.enabled is off, so every authenticated caller may do everything${exception}`,
    );
  }
}
