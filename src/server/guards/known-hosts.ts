import { isIP } from "node:net";
import { isLoopbackAddress } from "../../text/address-ranges.js";

const LOOPBACK_NAMES = ["localhost", "*.localhost"];

/** How containers and pods are reached. Nobody can register these in the public DNS. */
const PRIVATE_NAMES = ["*.internal", "*.local", "*.svc"];

function matches(name: string, pattern: string): boolean {
  return pattern.startsWith("*") ? name.endsWith(pattern.slice(1)) : name === pattern;
}

/**
 * Tells the host names that a stranger's DNS cannot point at this server, as a rebinding page must:
 * addresses, loopback names, the configured ones and, beyond loopback, names of private networks.
 */
export function createHostMatcher(
  boundHost: string,
  allowedHosts: readonly string[],
): (hostname: string) => boolean {
  const isExposed = boundHost !== "localhost" && !isLoopbackAddress(boundHost);
  const patterns = [
    ...LOOPBACK_NAMES,
    ...(isExposed ? PRIVATE_NAMES : []),
    ...allowedHosts,
    boundHost.toLowerCase(),
  ];
  return (hostname) => {
    const name = hostname.replace(/\.$/, "");
    const isAddress = name.startsWith("[") || isIP(name) !== 0;
    const isSingleLabel = isExposed && !name.includes(".");
    return isAddress || isSingleLabel || patterns.some((pattern) => matches(name, pattern));
  };
}
