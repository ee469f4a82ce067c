import { parseSection } from "../config/parse-section.js";
import type { Config } from "../config/schema.js";
import { describeError } from "../errors/describe-error.js";
import { StartupError } from "../errors/startup-error.js";
import { cachedModelFolder, ensureCachedModel } from "../providers/onnx/model-cache.js";
import { onnxOptionsSchema } from "../providers/onnx/options.js";
import { chooseOutbound } from "./outbound.js";
import { createPlugins } from "./plugins.js";
import type { ProviderContext } from "./providers.js";

/** The folder in which a server with this configuration would look for the default model. */
function findCache(config: Config): string {
  const options =
    config.embedding_provider === "local"
      ? parseSection(
          onnxOptionsSchema,
          config.embedding_provider_config,
          "embedding_provider_config",
        )
      : undefined;
  if (options === undefined || options.model_dir !== undefined) {
    throw new StartupError(
      "With this embedding_provider or model_dir, the server downloads no model. Name a folder with --dir.",
    );
  }
  return cachedModelFolder(options.cache_dir, process.env);
}

/** Puts the default model in `chosenFolder`, or else in the cache, and returns where it is. */
export async function downloadModel(
  config: Config,
  context: ProviderContext,
  chosenFolder: string | undefined,
): Promise<string> {
  const folder = chosenFolder ?? findCache(config);
  const plugins = createPlugins(config, context.logger);
  try {
    const { fetch } = await chooseOutbound(config, plugins, context.logger);
    const { signal } = new AbortController();
    await ensureCachedModel(folder, { ...context, env: process.env, fetch }, signal);
    return folder;
  } catch (error) {
    throw error instanceof StartupError ? error : new StartupError(describeError(error));
  } finally {
    await plugins.close();
  }
}
