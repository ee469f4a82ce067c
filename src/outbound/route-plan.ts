import { createSecureContext, rootCertificates, type SecureContext } from "node:tls";
import type { ClientTls } from "../spi/outbound.js";
import type { CheckedSettings } from "./check-settings.js";
import type { AmbientSettings } from "./environment.js";
import { isLoopback } from "./host-list.js";
import type { ProxyAddress } from "./proxy-address.js";

/** Where each request goes, with which headers and whose certificates to accept. */
export interface RoutePlan {
  /** Undefined for a direct connection. */
  proxyFor(url: URL): ProxyAddress | undefined;
  headersFor(url: URL): Readonly<Record<string, string>>;
  /** Slow, as it parses every authority. */
  createTlsContext(tls?: ClientTls): SecureContext;
}

/** Lays the settings over the environment. */
export function planRoutes(
  settings: CheckedSettings,
  ambient: AmbientSettings,
  proxiesLoopback: boolean,
): RoutePlan {
  const isDirect = settings.isDirect ?? ambient.isDirect;

  function authorities(): string[] | undefined {
    const added = [...settings.authorities, ...ambient.authorities()];
    if (added.length === 0) {
      return undefined;
    }
    return [...new Set([...rootCertificates, ...ambient.nodeAuthorities(), ...added])];
  }

  return {
    proxyFor(url) {
      if ((isLoopback(url) && !proxiesLoopback) || isDirect(url)) {
        return undefined;
      }
      const proxy = settings.proxy ?? ambient.proxyFor(url);
      return proxy && { ...proxy, headers: { ...proxy.headers, ...settings.proxyHeaders } };
    },
    headersFor: (url) => (settings.getsHeaders(url) ? settings.headers : {}),
    createTlsContext: (tls) => createSecureContext({ ...tls, ca: tls?.ca ?? authorities() }),
  };
}
