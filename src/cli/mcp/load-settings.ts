import { homedir } from "node:os";
import { dirname, resolve } from "node:path";
import { type LoadedConfig, loadConfig } from "../../config/load-config.js";
import { describeError } from "../../errors/describe-error.js";
import { printableLine } from "../../text/printable.js";
import { CommandError } from "../command-error.js";
import type { AdminOptions } from "../options/admin-options.js";

/** A client runs its command with no shell, so nothing else expands `~`. */
function toAbsolute(path: string | undefined): string | undefined {
  return path ? resolve(path.replace(/^~(?=\/|$)/, homedir)) : undefined;
}

/**
 * Moves to the folder of the configuration, or else home, and loads the settings from there. A
 * client starts its servers anywhere: in `/`, or in a stranger's project whose astrocyte.yaml could
 * load a module or send memories elsewhere.
 */
export function loadSettings(options: AdminOptions): LoadedConfig {
  const { env } = process;
  const file = toAbsolute(options.config ?? env.ASTROCYTE_CONFIG_PATH);
  const dataDir = toAbsolute(options.dataDir ?? env.ASTROCYTE_DATA_DIR);
  const folder = file === undefined ? homedir() : dirname(file);
  try {
    process.chdir(folder);
  } catch (error) {
    const problem = `cannot work from ${folder}: ${describeError(error)}`;
    throw new CommandError(printableLine(`${problem}. Name a file that exists with --config.`));
  }
  const { config, warnings } = loadConfig({ file, env, overrides: { dataDir } });
  return { config: { ...config, data_dir: resolve(config.data_dir) }, warnings };
}
