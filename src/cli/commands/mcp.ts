import { Console } from "node:console";
import { Command } from "commander";
import { type AdminOptions, addAdminOptions } from "../options/admin-options.js";
import { listenForStop } from "../service/stop-signal.js";

const WHERE = `
Without --url it works from the folder of --config, or else from your home folder, wherever it was
started. So memories are in ~/.astrocyte by default.`;

async function mcp(options: AdminOptions): Promise<void> {
  const stop = listenForStop();
  // Standard output is the protocol's alone, and a plugin's module may well call console.log.
  Object.assign(console, new Console(process.stderr));
  if (options.url === undefined) {
    const { runHere } = await import("../mcp/run-here.js");
    await runHere(options, stop);
  } else {
    const { runThroughServer } = await import("../mcp/run-through-server.js");
    await runThroughServer(options.url, options, stop);
  }
}

/** `astrocyte mcp`: serves an MCP client until it closes standard input. */
export function createMcpCommand(): Command {
  const command = new Command("mcp")
    .description("Serve memory tools to an MCP client on standard input and output")
    .addHelpText("after", WHERE);
  return addAdminOptions(command).action(mcp);
}
