import { Command } from "commander";
import { CommandError } from "../command-error.js";
import { parseName, parsePort } from "../options/flag-values.js";
import { print } from "../output/terminal.js";

interface ProbeOptions {
  readonly config?: string;
  readonly host?: string;
  readonly port?: number;
}

async function probe({ config: file, ...overrides }: ProbeOptions): Promise<void> {
  const { loadConfig } = await import("../../config/load-config.js");
  const { localUrl } = await import("../service/local-url.js");
  const { probeServer } = await import("../service/probe-server.js");
  const { config } = loadConfig({ file, env: process.env, overrides });
  if (config.deployment.port === 0) {
    throw new CommandError("the configured port is 0. Name the server's port with --port.");
  }
  await probeServer(localUrl(config));
  print("SERVING");
}

/** `astrocyte probe`: a container's health check, which needs no credentials. */
export function createProbeCommand(): Command {
  return new Command("probe")
    .description("Exit with 0 if the server with this configuration is serving")
    .option("--config <file>", "a YAML file (default: ./astrocyte.yaml, if there is one)")
    .option("--host <host>", "as given to serve", parseName)
    .option("--port <port>", "as given to serve", parsePort)
    .action(probe);
}
