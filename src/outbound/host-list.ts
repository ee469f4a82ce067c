import { isIP, isIPv6 } from "node:net";
import { domainToASCII } from "node:url";
import { createAddressMatcher, isLoopbackAddress } from "../text/address-ranges.js";

export type HostMatcher = (url: URL) => boolean;

const HOST_AND_PORT = /^(?:\[(?<address>[^\]]+)\]|(?<name>[^:/]+))(?::(?<port>\d{1,5}))?$/;
const RANGE = /^(?<address>[^/]+)\/(?<prefix>\d{1,3})$/;
const DOMAIN = /^[\w-]+(\.[\w-]+)*$/;

/** Without an IPv6 address's brackets, or a name's final dot. */
function hostOf(url: URL): string {
  return url.hostname.replace(/^\[|[\].]$/g, "");
}

/** The port that a URL names or implies. */
export function portOf(url: URL): number {
  return Number(url.port || (url.protocol === "https:" ? 443 : 80));
}

function matchAddresses(range: string): HostMatcher {
  const matches = createAddressMatcher([range]);
  return (url) => matches(hostOf(url));
}

function matchHost(host: string): HostMatcher | undefined {
  if (isIP(host) !== 0) {
    return matchAddresses(host);
  }
  const domain = domainToASCII(host.replace(/^\*?\.|\.$/g, ""));
  if (!DOMAIN.test(domain)) {
    return undefined;
  }
  return (url) => hostOf(url) === domain || hostOf(url).endsWith(`.${domain}`);
}

/**
 * Reads one entry as `NO_PROXY` has them: `*`, a CIDR range, or an address or a domain with its
 * subdomains, on any port or on one. Gives undefined for anything else.
 */
export function parseHostEntry(entry: string): HostMatcher | undefined {
  if (entry === "*") {
    return () => true;
  }
  if (isIPv6(entry)) {
    return matchAddresses(entry);
  }
  const range = RANGE.exec(entry)?.groups;
  if (range?.address !== undefined) {
    const bits = isIPv6(range.address) ? 128 : 32;
    const isValid = isIP(range.address) !== 0 && Number(range.prefix) <= bits;
    return isValid ? matchAddresses(entry) : undefined;
  }
  const { address, name, port } = HOST_AND_PORT.exec(entry)?.groups ?? {};
  const matches = matchHost(address ?? name ?? "");
  if (matches === undefined || port === undefined) {
    return matches;
  }
  return (url) => portOf(url) === Number(port) && matches(url);
}

/** Matches what any of the entries does. Names are never resolved. */
export function matchAnyHost(entries: readonly string[]): HostMatcher {
  const matchers = entries.flatMap((entry) => parseHostEntry(entry) ?? []);
  return (url) => matchers.some((matches) => matches(url));
}

/** Whether a URL names this machine, which a proxy would take for its own. */
export function isLoopback(url: URL): boolean {
  const host = hostOf(url);
  return host === "localhost" || host.endsWith(".localhost") || isLoopbackAddress(host);
}
