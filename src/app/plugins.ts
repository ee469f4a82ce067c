import { parseSection } from "../config/parse-section.js";
import type { Config } from "../config/schema.js";
import { describeError } from "../errors/describe-error.js";
import { StartupError } from "../errors/startup-error.js";
import { withTimeLimit } from "../errors/time-limit.js";
import { type Channel, createChannel } from "../providers/plugin/channel.js";
import type { Endpoint } from "../providers/plugin/connection.js";
import { createPlugin, DEFAULT_TIMEOUT_SECONDS } from "../providers/plugin/create-plugin.js";
import { pluginText } from "../providers/plugin/failure.js";
import { loadModuleEndpoint } from "../providers/plugin/module-endpoint.js";
import { type PluginOptions, pluginOptionsSchema } from "../providers/plugin/options.js";
import type { Plugin, PluginKind } from "../providers/plugin/plugin.js";
import { createRemoteEndpoint } from "../providers/plugin/remote-endpoint.js";
import { loadSecureContext } from "../providers/plugin/tls-files.js";
import type { Logger } from "../telemetry/logger.js";

/** Every call waits for the policy, and an answer is written at a model's pace. */
const TIMEOUT_SECONDS: Partial<Record<PluginKind, number>> = { accessPolicy: 2, llm: 120 };

/** The other kinds are retried by their guards, their outbox or their callers. */
const RETRIED_KINDS: readonly PluginKind[] = ["embedder", "reranker", "accessPolicy"];

/** Without these, calls fail. Without the others, they only degrade. */
const REQUIRED_KINDS: readonly PluginKind[] = ["engine", "accessPolicy"];

/** A module that never finishes closing must not hold up the shutdown. */
const CLOSE_LIMIT_MS = 5000;

const ON_THIS_HOST = /^(unix|localhost|127(\.\d+){3}|\[::1\]):/i;

/** A provider as the configuration names it, where `isPluginName` holds. */
export interface PluginChoice {
  readonly kind: PluginKind;
  /** `plugin`, or a module. */
  readonly name: string;
  readonly section: Record<string, unknown>;
  /** The section's path, such as `vector_store_config`, for messages. */
  readonly key: string;
  /** Its name in the configuration, where a kind may have several. */
  readonly instance?: string;
}

/** One kind that a plugin serves for this server. */
export interface PluginUse {
  readonly kind: PluginKind;
  readonly key: string;
  readonly instance?: string | undefined;
  readonly plugin: Plugin;
  /** The server is not ready without it. */
  readonly isRequired: boolean;
}

/** The plugins that the configuration names. It owns them: adapters never close one. */
export interface Plugins {
  /**
   * Checks the settings, and loads a module, but contacts nothing. Choices with the same address and
   * TLS, or the same module and settings, share one plugin. Throws a `StartupError`.
   */
  choose(choice: PluginChoice): Promise<Plugin>;
  readonly uses: readonly PluginUse[];
  close(): Promise<void>;
}

/** Loads a module's plugin. Throws a `StartupError`. */
export async function loadModule({
  name,
  section,
}: Pick<PluginChoice, "name" | "section">): Promise<Endpoint> {
  try {
    return await loadModuleEndpoint(name, section);
  } catch (error) {
    const cause = pluginText(describeError(error));
    throw new StartupError(`The module ${name} cannot be used as a plugin: ${cause}`);
  }
}

export function createPlugins(config: Pick<Config, "escalation">, logger: Logger): Plugins {
  const channels = new Map<string, Channel>();
  const uses: PluginUse[] = [];

  function reachRemote(options: PluginOptions, key: string): Endpoint {
    if (options.tls !== undefined) {
      try {
        loadSecureContext(options.tls);
      } catch (error) {
        throw new StartupError(`${key}.${pluginText(describeError(error))}`);
      }
    } else if (!ON_THIS_HOST.test(options.address)) {
      logger.warn({ plugin: options.address }, `A plugin is reached in cleartext. Set ${key}.tls`);
    }
    return createRemoteEndpoint(options);
  }

  async function findChannel(choice: PluginChoice, options?: PluginOptions): Promise<Channel> {
    const place = options ? [options.address, options.tls] : [choice.name, choice.section];
    const identity = JSON.stringify(place);
    const channel =
      channels.get(identity) ??
      createChannel(options ? reachRemote(options, choice.key) : await loadModule(choice), logger);
    channels.set(identity, channel);
    return channel;
  }

  async function closeChannel(channel: Channel): Promise<void> {
    try {
      await withTimeLimit(CLOSE_LIMIT_MS, new AbortController().signal, () => channel.close());
    } catch (error) {
      const cause = pluginText(describeError(error));
      logger.warn({ plugin: channel.label, cause }, "A plugin failed to close");
    }
  }

  return {
    uses,
    async choose(choice) {
      const { kind, name, section, key, instance } = choice;
      const options =
        name === "plugin" ? parseSection(pluginOptionsSchema, section, key) : undefined;
      const seconds = options?.timeout_seconds ?? TIMEOUT_SECONDS[kind] ?? DEFAULT_TIMEOUT_SECONDS;
      const plugin = createPlugin(await findChannel(choice, options), {
        timeoutMs: seconds * 1000,
        maxRetries: RETRIED_KINDS.includes(kind) ? config.escalation.max_retries : 0,
      });
      const isRequired = options?.required ?? REQUIRED_KINDS.includes(kind);
      uses.push({ kind, key, instance, plugin, isRequired });
      return plugin;
    },
    async close() {
      await Promise.all([...channels.values()].map(closeChannel));
    },
  };
}
