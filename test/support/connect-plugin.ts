import { createChannel } from "../../src/providers/plugin/channel.js";
import { createPlugin, DEFAULT_TIMEOUT_SECONDS } from "../../src/providers/plugin/create-plugin.js";
import type { PluginOptions } from "../../src/providers/plugin/options.js";
import type { Plugin } from "../../src/providers/plugin/plugin.js";
import { createRemoteEndpoint } from "../../src/providers/plugin/remote-endpoint.js";
import type { Logger } from "../../src/telemetry/logger.js";

/** A plugin in another process, on a connection of its own. Each call makes one attempt. */
export function connectPlugin(options: PluginOptions, context: { logger: Logger }): Plugin {
  const timeoutMs = (options.timeout_seconds ?? DEFAULT_TIMEOUT_SECONDS) * 1000;
  const channel = createChannel(createRemoteEndpoint(options), context.logger);
  return createPlugin(channel, { timeoutMs, maxRetries: 0 });
}
