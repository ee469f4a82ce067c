import { once } from "node:events";
import { createServer, type IncomingHttpHeaders, type ServerResponse } from "node:http";
import { json } from "node:stream/consumers";
import { z } from "zod";
import { countTokens } from "./openai-server.js";

/** Strict, as the API is: it has no system role, and refuses a field that it does not know. */
const bodySchema = z.strictObject({
  model: z.string(),
  system: z.string().optional(),
  messages: z
    .array(z.strictObject({ role: z.enum(["user", "assistant"]), content: z.string().min(1) }))
    .min(1),
  max_tokens: z.int().positive(),
  stream: z.literal(true),
  thinking: z.strictObject({ type: z.string() }).optional(),
  output_config: z
    .strictObject({
      format: z.strictObject({
        type: z.literal("json_schema"),
        schema: z.looseObject({ additionalProperties: z.literal(false) }),
      }),
    })
    .optional(),
});

export interface MessagesRequest {
  readonly headers: IncomingHttpHeaders;
  readonly body: z.output<typeof bodySchema>;
  /** The system prompt and all messages. */
  readonly prompt: string;
}

export type MessagesReply = (response: ServerResponse, request: MessagesRequest) => void;

export interface AnthropicServer {
  /** The value for `api_base`. */
  readonly origin: string;
  readonly requests: MessagesRequest[];
  /** May be changed while the server runs. */
  reply: MessagesReply;
  close(): Promise<void>;
}

export interface StreamEvent {
  readonly type: string;
  readonly [field: string]: unknown;
}

/** Replies with an error, and by default asks for no wait before a retry. */
export function refuse(status: number, type: string, message: string, headers = {}) {
  return (response: ServerResponse): void => {
    response.writeHead(status, {
      "content-type": "application/json",
      "retry-after": "0",
      ...headers,
    });
    response.end(JSON.stringify({ type: "error", error: { type, message }, request_id: "req_1" }));
  };
}

/** The events of a whole message: a block of thinking, then one token for each piece of text. */
export function messageEvents(
  pieces: readonly string[],
  { stopReason = "end_turn", inputTokens = 10 } = {},
): StreamEvent[] {
  const usage = { input_tokens: inputTokens, cache_read_input_tokens: 0, output_tokens: 1 };
  const message = { id: "msg_1", type: "message", role: "assistant", content: [], usage };
  return [
    { type: "message_start", message },
    { type: "content_block_start", index: 0, content_block: { type: "thinking", thinking: "" } },
    { type: "content_block_delta", index: 0, delta: { type: "thinking_delta", thinking: "Hm." } },
    {
      type: "content_block_delta",
      index: 0,
      delta: { type: "signature_delta", signature: "c2ln" },
    },
    { type: "content_block_stop", index: 0 },
    { type: "content_block_start", index: 1, content_block: { type: "text", text: "" } },
    { type: "ping" },
    ...pieces.map((text) => ({
      type: "content_block_delta",
      index: 1,
      delta: { type: "text_delta", text },
    })),
    { type: "content_block_stop", index: 1 },
    {
      type: "message_delta",
      delta: { stop_reason: stopReason, stop_sequence: null },
      usage: { input_tokens: null, output_tokens: pieces.length },
    },
    { type: "message_stop" },
  ];
}

/** Streams events. With `stall`, the connection then stays open and silent. */
export function streamEvents(
  events: readonly StreamEvent[],
  { stall = false } = {},
): MessagesReply {
  return (response) => {
    response.writeHead(200, { "content-type": "text/event-stream; charset=utf-8" });
    for (const event of events) {
      response.write(`event: ${event.type}\ndata: ${JSON.stringify(event)}\n\n`);
    }
    if (!stall) {
      response.end();
    }
  };
}

/** Answers with as many of the pieces as `max_tokens` allows. */
export function answerWith(pieces: readonly string[]): MessagesReply {
  return (response, request) => {
    const written = pieces.slice(0, request.body.max_tokens);
    const stopReason = written.length < pieces.length ? "max_tokens" : "end_turn";
    const inputTokens = countTokens(request.prompt);
    streamEvents(messageEvents(written, { stopReason, inputTokens }))(response, request);
  };
}

/** Starts a loopback server that speaks Anthropic's Messages API. */
export async function startAnthropicServer(contextWindow = 200_000): Promise<AnthropicServer> {
  const server = createServer(async (incoming, response) => {
    const { headers } = incoming;
    const body = bodySchema.safeParse(await json(incoming).catch(() => undefined)).data;
    if (incoming.url !== "/v1/messages") {
      return refuse(404, "not_found_error", "Not found")(response);
    }
    if (body === undefined || headers["anthropic-version"] !== "2026-10-21") {
      return refuse(400, "invalid_request_error", "Malformed request")(response);
    }
    const prompt = [body.system ?? "", ...body.messages.map(({ content }) => content)].join("\n");
    const request = { headers, body, prompt };
    handle.requests.push(request);
    if (countTokens(prompt) > contextWindow) {
      const message = `prompt is too long: ${countTokens(prompt)} tokens > ${contextWindow} maximum`;
      return refuse(400, "invalid_request_error", message)(response);
    }
    handle.reply(response, request);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const { port } = z.object({ port: z.number() }).parse(server.address());
  const handle: AnthropicServer = {
    origin: `http://127.0.0.1:${port}`,
    requests: [],
    reply: answerWith(["It is ", "so [1]."]),
    async close(): Promise<void> {
      const closed = new Promise((resolve) => server.close(resolve));
      server.closeAllConnections();
      await closed;
    },
  };
  return handle;
}
