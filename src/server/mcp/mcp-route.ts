import type { ToolSettings } from "../../config/sections/mcp.js";
import type { Route } from "../http.js";
import { createJsonRoute, type JsonEdge } from "../json/json-route.js";
import { createCancellations } from "./cancellations.js";
import type { ToolUseCases } from "./tool.js";

export const MCP_PATH = "/mcp";

/** Streamable HTTP. GET and DELETE get 405, which tells a client that there is no stream or state. */
export function createMcpRoute(
  edge: JsonEdge,
  memory: ToolUseCases,
  settings: ToolSettings,
): Route {
  const endpoint = { memory, settings, logger: edge.logger, cancellations: createCancellations() };
  return createJsonRoute(edge, {
    name: "mcp",
    methods: ["POST"],
    async answer(exchange, call) {
      // A server that no MCP client calls never loads the SDK.
      const { answerPost } = await import("./answer-post.js");
      return answerPost(endpoint, exchange, call);
    },
  });
}
