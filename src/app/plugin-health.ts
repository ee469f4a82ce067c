import { describeError } from "../errors/describe-error.js";
import { type BackgroundJob, repeat } from "../jobs/repeat.js";
import { kindName } from "../providers/plugin/handshake.js";
import type { Logger } from "../telemetry/logger.js";
import type { PluginUse } from "./plugins.js";

/** How soon a plugin's loss or return is logged, and a dead connection replaced. */
const INTERVAL_MS = 2000;

/** Rejects, saying why, unless the plugin is serving, and serves the kind that it was chosen for. */
export async function checkUse({ plugin, kind }: PluginUse, signal: AbortSignal): Promise<void> {
  await plugin.checkHealth(signal);
  await plugin.describe(signal, kind);
}

/** Logs when a plugin is lost and when it is back, whether or not any call needs it. */
export function watchPlugin(use: PluginUse, logger: Logger): BackgroundJob {
  const fields = { plugin: use.plugin.label, kind: kindName(use.kind) };
  const effect = use.isRequired ? "the server is not ready" : "the service is degraded";
  let isUp = true;

  async function step(signal: AbortSignal): Promise<number> {
    try {
      await checkUse(use, signal);
      if (!isUp) {
        logger.info(fields, "A plugin is serving again");
      }
      isUp = true;
    } catch (error) {
      if (isUp && !signal.aborted) {
        const cause = describeError(error);
        logger.warn({ ...fields, cause }, `A plugin is unavailable, so ${effect}`);
      }
      isUp = false;
    }
    return INTERVAL_MS;
  }

  return repeat(`plugin:${fields.kind}`, step, logger);
}
