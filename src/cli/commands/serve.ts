import { Command } from "commander";
import { parseName, parsePort } from "../options/flag-values.js";
import type { ServeOptions } from "../service/run-server.js";
import { listenForStop } from "../service/stop-signal.js";

async function serve(options: ServeOptions): Promise<void> {
  const stop = listenForStop();
  const { runServer } = await import("../service/run-server.js");
  await runServer(options, stop);
}

/** `astrocyte serve`: runs the service until SIGINT or SIGTERM. */
export function createServeCommand(): Command {
  return new Command("serve")
    .description("Run the memory service")
    .option("--config <file>", "a YAML file (default: ./astrocyte.yaml, if there is one)")
    .option("--host <host>", "the address to listen on (default: 127.0.0.1)", parseName)
    .option("--port <port>", "the port, or 0 for any free one (default: 8080)", parsePort)
    .option("--data-dir <folder>", "where memories are kept (default: .astrocyte)", parseName)
    .option("--allow-unauthenticated", "listen beyond loopback even with no authentication")
    .action(serve);
}
