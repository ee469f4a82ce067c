import type { JsonObject } from "@bufbuild/protobuf";
import type { ToolAnnotations } from "@modelcontextprotocol/sdk/types.js";
import type { ToolSettings } from "../../config/sections/mcp.js";
import type { Call, MemoryUseCases } from "../../memory/use-cases.js";
import type { Parameter, Parameters } from "./arguments.js";

/** The use cases that tools reach, in this process or in a server. */
export type ToolUseCases = Pick<
  MemoryUseCases,
  "retain" | "recall" | "reflect" | "feedback" | "forget"
>;

export interface MemoryTool {
  readonly name: string;
  readonly title: string;
  readonly description: string;
  readonly annotations: ToolAnnotations;
  readonly parameters: Parameters;
  readonly required: readonly string[];
  /** `given` holds only the tool's parameters. Throws a `ServiceError`. */
  run(given: JsonObject, memory: ToolUseCases, call: Call): Promise<JsonObject>;
}

export function listParameter(description: string): Parameter {
  return { type: "array", items: { type: "string" }, description };
}

export function bankParameter({ default_bank_id: bankId }: ToolSettings): Parameter {
  return {
    type: "string",
    description: `The bank, a separate store of memories. Leave it out to use "${bankId}".`,
  };
}

/** Fills in the default bank, where a request names none. */
export function withBank<Request extends { bankId: string; banks?: string[] }>(
  request: Request,
  settings: ToolSettings,
): Request {
  const namesBank = request.bankId !== "" || (request.banks ?? []).length > 0;
  return namesBank ? request : { ...request, bankId: settings.default_bank_id };
}
