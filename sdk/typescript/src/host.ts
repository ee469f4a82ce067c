import { isIPv4 } from "node:net";

/** Whether a URL's host is this machine, going by its name alone. */
export function isLoopback({ hostname }: URL): boolean {
  const isLoopbackV4 = isIPv4(hostname) && hostname.startsWith("127.");
  return isLoopbackV4 || hostname === "localhost" || hostname === "[::1]";
}

/** A URL's host as sockets take it: an IPv6 address loses its brackets. */
export function socketHost({ hostname }: URL): string {
  return hostname.replace(/^\[(.*)\]$/, "$1");
}
