import type { TransportSettings } from "../spi/outbound.js";
import { parseAuthorities } from "./authorities.js";
import { type HostMatcher, matchAnyHost, parseHostEntry } from "./host-list.js";
import { badSetting } from "./outbound-error.js";
import { type ProxyAddress, parseProxyUrl } from "./proxy-address.js";

const HEADER_NAME = /^[\w!#$%&'*+.^`|~-]+$/;
const HEADER_VALUE = /^[\t -~]*$/;

/** These frame a request or steer its connection, so only the HTTP client may set them. */
const RESERVED_HEADERS = new Set([
  "connection",
  "content-length",
  "expect",
  "host",
  "keep-alive",
  "transfer-encoding",
  "upgrade",
]);

type HeaderMap = Readonly<Record<string, string>>;

/** Settings that can be used. Header names are in lower case. */
export interface CheckedSettings {
  readonly proxy: ProxyAddress | undefined;
  /** Undefined when no host is listed. */
  readonly isDirect: HostMatcher | undefined;
  readonly proxyHeaders: HeaderMap;
  readonly authorities: readonly string[];
  readonly headers: HeaderMap;
  readonly getsHeaders: HostMatcher;
}

function checkHeaders(headers: HeaderMap, setting: string): HeaderMap {
  const checked = new Map<string, string>();
  for (const [written, value] of Object.entries(headers)) {
    const name = written.toLowerCase();
    if (!HEADER_NAME.test(name)) {
      // It may be a whole header line, with its secret.
      throw badSetting(setting, "has a key that is not a header's name");
    }
    if (RESERVED_HEADERS.has(name)) {
      throw badSetting(setting, `may not set ${name}`);
    }
    if (checked.has(name)) {
      throw badSetting(setting, `sets ${name} twice`);
    }
    if (!HEADER_VALUE.test(value.trim())) {
      throw badSetting(setting, `must give ${name} one line of ASCII text`);
    }
    checked.set(name, value.trim());
  }
  return Object.fromEntries(checked);
}

function checkHosts(entries: readonly string[], setting: string): HostMatcher {
  const index = entries.findIndex((entry) => parseHostEntry(entry) === undefined);
  if (index !== -1) {
    throw badSetting(`${setting}[${index}]`, "must be a host, host:port, a CIDR range or *");
  }
  return matchAnyHost(entries);
}

/** Throws an `OutboundError` that names the field at fault, as the configuration and protocol do. */
export function checkSettings(settings: TransportSettings): CheckedSettings {
  const { proxyUrl, noProxy, caPem, headerHosts } = settings;
  const headers = checkHeaders(settings.headers, "headers");
  if ("proxy-authorization" in headers) {
    throw badSetting("headers", "would show proxy-authorization to servers: use proxy_headers");
  }
  if (Object.keys(headers).length > 0 && headerHosts.length === 0) {
    throw badSetting("header_hosts", "must name the hosts that get headers");
  }
  return {
    proxy: proxyUrl === "" ? undefined : parseProxyUrl(proxyUrl, "proxy_url"),
    isDirect: noProxy.length === 0 ? undefined : checkHosts(noProxy, "no_proxy"),
    proxyHeaders: checkHeaders(settings.proxyHeaders, "proxy_headers"),
    authorities: caPem === "" ? [] : parseAuthorities(caPem, "ca_pem"),
    headers,
    getsHeaders: checkHosts(headerHosts, "header_hosts"),
  };
}
