import type { Config } from "../config/schema.js";
import type { OutboundSettings } from "../config/sections/outbound.js";
import { StartupError } from "../errors/startup-error.js";
import { readAuthorities } from "../outbound/authorities.js";
import { createOutbound } from "../outbound/create-outbound.js";
import { OutboundError } from "../outbound/outbound-error.js";
import { basicCredentials } from "../outbound/proxy-address.js";
import { createPluginTransport } from "../providers/plugin/outbound-transport.js";
import type { Outbound, TransportSettings } from "../spi/outbound.js";
import type { Logger } from "../telemetry/logger.js";
import type { Plugins } from "./plugins.js";

/** The built-in transport: what the `outbound_transport` block itself says. */
export function readTransportSettings(block: OutboundSettings): TransportSettings {
  const { proxy_username: username, proxy_password: password = "", ca_file: caFile } = block;
  const proxyHeaders = { ...block.proxy_headers };
  if (username !== undefined) {
    proxyHeaders["proxy-authorization"] = basicCredentials(username, password);
  }
  return {
    proxyUrl: block.proxy_url ?? "",
    noProxy: block.no_proxy ?? [],
    proxyHeaders,
    caPem: caFile === undefined ? "" : readAuthorities(caFile, "ca_file").join("\n"),
    headers: block.headers ?? {},
    headerHosts: block.header_hosts ?? [],
  };
}

/** Checks the `outbound_transport` block, and builds the factory of HTTP clients from it. */
export async function chooseOutbound(
  config: Config,
  plugins: Plugins,
  logger: Logger,
): Promise<Outbound> {
  const block = config.outbound_transport;
  const options = { env: process.env, logger, proxiesLoopback: block.proxy_loopback };
  if (block.provider !== undefined) {
    const plugin = await plugins.choose({
      kind: "outboundTransport",
      name: block.provider,
      section: block.config,
      key: "outbound_transport.config",
    });
    return createOutbound({ ...options, transport: createPluginTransport(plugin) });
  }
  try {
    return createOutbound({ ...options, transport: readTransportSettings(block) });
  } catch (error) {
    throw error instanceof OutboundError
      ? new StartupError(`outbound_transport.${error.message}`)
      : error;
  }
}
