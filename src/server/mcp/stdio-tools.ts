import { randomUUID } from "node:crypto";
import type { ToolSettings } from "../../config/sections/mcp.js";
import type { Caller } from "../../spi/caller.js";
import type { Logger } from "../../telemetry/logger.js";
import { createMcpServer } from "./mcp-server.js";
import { runTool } from "./run-tool.js";
import type { Attach } from "./stdio-session.js";
import type { ToolUseCases } from "./tool.js";

export interface StdioToolsOptions {
  readonly settings: ToolSettings;
  readonly caller: Caller;
  /** Only a tool's call waits for this, so the handshake never waits for a model or a store. */
  readonly reachMemory: () => Promise<ToolUseCases>;
  readonly logger: Logger;
}

/** Serves the tools from this process. */
export function attachTools({ settings, caller, reachMemory, logger }: StdioToolsOptions): Attach {
  return (transport, drain) => {
    const server = createMcpServer(settings, async (name, work, canceled) => {
      const signal = AbortSignal.any([canceled, drain.expired]);
      const call = { caller, requestId: randomUUID(), signal };
      const release = drain.hold();
      const run = async (): Promise<object> => {
        const memory = await reachMemory();
        signal.throwIfAborted();
        return work(memory, call);
      };
      const { result, error } = await runTool(name, run, call, logger).finally(release);
      if (error === undefined) {
        logger.debug({ request_id: call.requestId, method: name }, "A tool was called");
      }
      return result;
    });
    return server.connect(transport);
  };
}
