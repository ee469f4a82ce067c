import { resolve } from "node:path";
import { Command } from "commander";
import { parseName } from "../options/flag-values.js";
import { print } from "../output/terminal.js";

interface DownloadOptions {
  readonly config?: string;
  readonly dir?: string;
}

async function download({ config: file, dir }: DownloadOptions): Promise<void> {
  const { loadConfig } = await import("../../config/load-config.js");
  const { downloadModel } = await import("../../app/download-model.js");
  const { createTerminalContext } = await import("../service/launch.js");
  const { config, warnings } = loadConfig({ file, env: process.env });
  const { progress, ...context } = createTerminalContext(config, warnings);
  const folder = await downloadModel(config, context, dir).finally(() => progress.clear());
  print(resolve(folder));
}

/** `astrocyte download-model`: fetches the default model for a server that will have no network. */
export function createDownloadModelCommand(): Command {
  return new Command("download-model")
    .description("Download the default embedding model, and print its folder")
    .option("--config <file>", "a YAML file (default: ./astrocyte.yaml, if there is one)")
    .option("--dir <folder>", "a folder for model_dir (default: the server's cache)", parseName)
    .action(download);
}
