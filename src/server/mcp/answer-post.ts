import { randomUUID } from "node:crypto";
import type { JsonValue } from "@bufbuild/protobuf";
import { WebStandardStreamableHTTPServerTransport } from "@modelcontextprotocol/sdk/server/webStandardStreamableHttp.js";
import {
  CancelledNotificationSchema,
  ErrorCode,
  isInitializeRequest,
  isJSONRPCRequest,
  type RequestId,
} from "@modelcontextprotocol/sdk/types.js";
import type { ToolSettings } from "../../config/sections/mcp.js";
import { ServiceError } from "../../errors/service-error.js";
import type { Call } from "../../memory/use-cases.js";
import type { Logger } from "../../telemetry/logger.js";
import type { JsonExchange, JsonReply } from "../json/json-route.js";
import { parseJsonBody } from "../request/json-text.js";
import { OK } from "../request-report.js";
import type { Cancellations } from "./cancellations.js";
import { createMcpServer } from "./mcp-server.js";
import { runTool } from "./run-tool.js";
import type { ToolUseCases } from "./tool.js";

const SESSION_HEADER = "mcp-session-id";

/** The SDK wants a URL, and does nothing with it here. */
const PLACEHOLDER_URL = "http://localhost/mcp";

export interface McpEndpoint {
  readonly memory: ToolUseCases;
  readonly settings: ToolSettings;
  readonly cancellations: Cancellations;
  readonly logger: Logger;
}

function refuse(code: ErrorCode, message: string): JsonReply {
  return { status: 400, body: { jsonrpc: "2.0", id: null, error: { code, message } } };
}

/**
 * A cancellation is a POST of its own, and all clients number their requests alike. So each is
 * given a session id, which is stored nowhere and serves only to tell its requests from others'.
 */
function keyOf({ headers }: JsonExchange, { caller }: Call, id: RequestId | undefined): string {
  return JSON.stringify([caller.principal, headers.get(SESSION_HEADER) ?? randomUUID(), id]);
}

async function askServer(
  { memory, settings, logger }: McpEndpoint,
  { headers, notes }: JsonExchange,
  call: Call,
  message: JsonValue,
): Promise<Response> {
  const server = createMcpServer(settings, async (name, work) => {
    const { result, error } = await runTool(name, () => work(memory, call), call, logger);
    notes.outcome = error;
    return result;
  });
  const transport = new WebStandardStreamableHTTPServerTransport({ enableJsonResponse: true });
  await server.connect(transport);
  try {
    const request = new Request(PLACEHOLDER_URL, { method: "POST", headers });
    return await transport.handleRequest(request, { parsedBody: message });
  } finally {
    await server.close();
  }
}

async function answerMessage(
  endpoint: McpEndpoint,
  exchange: JsonExchange,
  call: Call,
  message: JsonValue,
): Promise<JsonReply | undefined> {
  const { cancellations } = endpoint;
  const { response, notes } = exchange;
  const cancellation = CancelledNotificationSchema.safeParse(message).data;
  if (cancellation !== undefined) {
    cancellations.cancel(keyOf(exchange, call, cancellation.params.requestId));
  }
  const id = isJSONRPCRequest(message) ? message.id : randomUUID();
  const body = await cancellations.run(keyOf(exchange, call, id), async (canceled) => {
    const signal = AbortSignal.any([call.signal, canceled]);
    const reply = await askServer(endpoint, exchange, { ...call, signal }, message);
    // Notifications and canceled requests have no answer.
    return reply.body === null || canceled.aborted
      ? undefined
      : { status: reply.status, body: JSON.parse(await reply.text()) };
  });
  // The route has answered already, if there is anyone left to hear it.
  call.signal.throwIfAborted();
  if (isInitializeRequest(message)) {
    response.setHeader(SESSION_HEADER, randomUUID());
  }
  if (body === undefined) {
    notes.outcome ??= { code: OK };
    response.statusCode = 202;
    response.end();
  }
  return body;
}

/** Answers one admitted POST, with a server and a transport that last no longer than it does. */
export async function answerPost(
  endpoint: McpEndpoint,
  exchange: JsonExchange,
  call: Call,
): Promise<JsonReply | undefined> {
  const bytes = await exchange.readBytes();
  let message: JsonValue;
  try {
    message = parseJsonBody(bytes);
  } catch (error) {
    if (!(error instanceof ServiceError)) {
      throw error;
    }
    exchange.notes.outcome = error;
    return refuse(ErrorCode.ParseError, error.message);
  }
  // A batch would be many calls for one admission. MCP has dropped them.
  return Array.isArray(message)
    ? refuse(ErrorCode.InvalidRequest, "batches are not served: send one message a request")
    : answerMessage(endpoint, exchange, call, message);
}
