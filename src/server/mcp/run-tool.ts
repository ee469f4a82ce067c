import type { CallToolResult } from "@modelcontextprotocol/sdk/types.js";
import type { ServiceError } from "../../errors/service-error.js";
import type { Call } from "../../memory/use-cases.js";
import type { Logger } from "../../telemetry/logger.js";
import { classifyFailure, logFailure } from "../failures.js";
import { untilAborted } from "../interceptors/until-aborted.js";
import { toToolError, toToolResult } from "./results.js";

export interface ToolOutcome {
  readonly result: CallToolResult;
  readonly error?: ServiceError;
}

/** Runs a tool until its call aborts. A failure's cause is logged, and the model gets safe text. */
export async function runTool(
  name: string,
  work: () => Promise<object>,
  call: Call,
  logger: Logger,
): Promise<ToolOutcome> {
  try {
    call.signal.throwIfAborted();
    return { result: toToolResult(await untilAborted(work(), call.signal)) };
  } catch (thrown) {
    const error = classifyFailure(thrown, call.signal);
    logFailure(logger, error, name, call);
    return { result: toToolError(error, call.requestId), error };
  }
}
