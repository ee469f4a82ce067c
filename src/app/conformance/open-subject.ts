import { isPluginName } from "../../config/sections/providers.js";
import { StartupError } from "../../errors/startup-error.js";
import { createChannel } from "../../providers/plugin/channel.js";
import type { Endpoint } from "../../providers/plugin/connection.js";
import { createPlugin } from "../../providers/plugin/create-plugin.js";
import { type PluginTlsOptions, parseAddress } from "../../providers/plugin/options.js";
import type { Plugin } from "../../providers/plugin/plugin.js";
import { createRemoteEndpoint } from "../../providers/plugin/remote-endpoint.js";
import { createLogger } from "../../telemetry/logger.js";
import { loadModule } from "../plugins.js";

export interface SubjectOptions {
  /** An address or a module, as the configuration would name it. */
  readonly target: string;
  readonly tls: PluginTlsOptions | undefined;
  /** Handed to a module's function. */
  readonly moduleConfig: Record<string, unknown> | undefined;
  readonly timeoutSeconds: number;
}

async function findEndpoint({ target, tls, moduleConfig }: SubjectOptions): Promise<Endpoint> {
  if (parseAddress(target) !== undefined) {
    if (moduleConfig !== undefined) {
      throw new StartupError(
        "--option is for a module. A plugin at an address has its own settings",
      );
    }
    return createRemoteEndpoint({ address: target, tls });
  }
  if (target === "plugin" || !isPluginName(target)) {
    throw new StartupError(
      "Name the plugin as host:port, unix:PATH or a module such as ./plugin.js",
    );
  }
  if (tls !== undefined) {
    throw new StartupError("The TLS flags are for an address. A module runs in this process");
  }
  return loadModule({ name: target, section: moduleConfig ?? {} });
}

/** The plugin to check. No call is retried, since that would hide a failure. */
export async function openSubject(options: SubjectOptions): Promise<Plugin> {
  const logger = createLogger({ level: "warn", format: "text" });
  const channel = createChannel(await findEndpoint(options), logger);
  return createPlugin(channel, { timeoutMs: options.timeoutSeconds * 1000, maxRetries: 0 });
}
