import { isIPv6 } from "node:net";
import type { Config } from "../../config/schema.js";

/** The loopback address of a server that listens on all of them. */
const LOOPBACKS = new Map([
  ["0.0.0.0", "127.0.0.1"],
  ["::", "::1"],
]);

/** Where a server with this configuration is reached from its own machine. */
export function localUrl({ deployment, tls }: Pick<Config, "deployment" | "tls">): string {
  const host = LOOPBACKS.get(deployment.host) ?? deployment.host;
  return `${tls ? "https" : "http"}://${isIPv6(host) ? `[${host}]` : host}:${deployment.port}`;
}
