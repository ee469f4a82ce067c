import { createHash } from "node:crypto";
import { once } from "node:events";
import { createServer, type IncomingHttpHeaders, type ServerResponse } from "node:http";
import { json } from "node:stream/consumers";
import { z } from "zod";

const bodySchema = z.looseObject({
  model: z.string(),
  messages: z.array(z.object({ role: z.string(), content: z.string() })).default([]),
  input: z.array(z.string()).default([]),
  max_tokens: z.number().optional(),
  max_completion_tokens: z.number().optional(),
  stream_options: z.object({ include_usage: z.boolean() }).optional(),
  dimensions: z.number().optional(),
});

/** Plain, Azure v1 and classic Azure paths. */
const ROUTE = /^\/(?:v1|openai\/v1|openai\/deployments\/[^/]+)\/(chat\/completions|embeddings)$/;

export interface RecordedRequest {
  /** With the query. */
  readonly path: string;
  readonly headers: IncomingHttpHeaders;
  readonly body: z.output<typeof bodySchema>;
  /** The text of all chat messages. */
  readonly prompt: string;
  /** Becomes true when the client hangs up before the reply has ended. */
  abandoned: boolean;
}

/** Writes the reply to one request. One that writes nothing leaves the client waiting. */
export type Reply = (response: ServerResponse, request: RecordedRequest) => void;

/** May be changed while the server runs. */
export interface OpenaiBehaviour {
  chat: Reply;
  embeddings: Reply;
  /** A prompt and answer that may need more tokens than this are refused, as OpenAI does. */
  contextWindow: number;
  /** Requests that hold any of these parameters are refused. */
  unsupported: string[];
}

export interface OpenaiServer {
  readonly origin: string;
  /** The value for `api_base`. */
  readonly apiBase: string;
  readonly behaviour: OpenaiBehaviour;
  readonly chatRequests: RecordedRequest[];
  readonly embeddingRequests: RecordedRequest[];
  close(): Promise<void>;
}

/** The server's own count, at the usual four characters a token. */
export function countTokens(text: string): number {
  return Math.ceil(text.length / 4);
}

/** Replies with a JSON body. */
export function jsonReply(status: number, body: unknown, headers = {}): Reply {
  return (response) => {
    response.writeHead(status, { "content-type": "application/json", ...headers });
    response.end(JSON.stringify(body));
  };
}

/** Replies with an error in OpenAI's form, and asks for no wait before a retry. */
export function errorReply(status: number, message = "Failed", fields = {}): Reply {
  return jsonReply(status, { error: { message, ...fields } }, { "retry-after": "0" });
}

/** Gives each reply once, in order, and the last from then on. */
export function inTurn(...replies: Reply[]): Reply {
  return (response, request) => {
    const reply = replies.length > 1 ? replies.shift() : replies[0];
    reply?.(response, request);
  };
}

export interface StreamOptions {
  /** Default `stop`. With null, none is sent. */
  readonly finishReason?: string | null;
  /** Default true: usage is sent when it is asked for. */
  readonly usage?: boolean;
  /** In place of a proper end: stay silent, cut the connection, close it, or send an error. */
  readonly fault?: "stall" | "reset" | "close" | "error";
}

/** Streams a chat answer, one event for each piece. */
export function streamReply(pieces: readonly string[], options: StreamOptions = {}): Reply {
  return (response, request) => {
    const send = (data: unknown): void => {
      response.write(`data: ${JSON.stringify(data)}\n\n`);
    };
    response.writeHead(200, { "content-type": "text/event-stream" });
    // Azure opens with an event that has no choices.
    send({ choices: [], prompt_filter_results: [] });
    for (const content of pieces) {
      send({ choices: [{ index: 0, delta: { content }, finish_reason: null }], usage: null });
    }
    switch (options.fault) {
      case "stall":
        return;
      case "reset":
        response.write(": last words\n\n", () => response.destroy());
        return;
      case "error":
        send({ error: { message: `Failed on ${request.prompt}`, type: "server_error" } });
        response.end();
        return;
      case "close":
        response.end();
        return;
    }
    const { finishReason = "stop", usage = true } = options;
    send({ choices: [{ index: 0, delta: {}, finish_reason: finishReason }] });
    if (usage && request.body.stream_options?.include_usage) {
      const prompt_tokens = countTokens(request.prompt);
      send({ choices: [], usage: { prompt_tokens, completion_tokens: pieces.length } });
    }
    response.end("data: [DONE]\n\n");
  };
}

/** A sum of one fixed direction for each word, so that texts which share words are close. */
export function wordVector(text: string, dimensions: number, model = ""): number[] {
  const words = text.toLowerCase().match(/[\p{L}\p{N}]+/gu) ?? [text];
  const directions = words.map((word) =>
    createHash("shake256", { outputLength: dimensions }).update(`${model} ${word}`).digest(),
  );
  return Array.from({ length: dimensions }, (_, axis) =>
    directions.reduce((sum, direction) => sum + (direction.readInt8(axis) + 0.5) / 128, 0),
  );
}

/** Replies with floats, whatever encoding was asked for, and last text first. */
export function vectorsReply(vectorOf: (text: string, model: string) => unknown): Reply {
  return (response, request) => {
    const { input, model } = request.body;
    const data = input.map((text, index) => ({ index, embedding: vectorOf(text, model) }));
    jsonReply(200, { object: "list", model, data: data.reverse() })(response, request);
  };
}

function findRefusal(request: RecordedRequest, behaviour: OpenaiBehaviour): Reply | undefined {
  const param = behaviour.unsupported.find((name) => name in request.body);
  if (param !== undefined) {
    const code = "unsupported_parameter";
    return errorReply(400, `Unsupported parameter: '${param}'`, { code, param });
  }
  const answerTokens = request.body.max_tokens ?? request.body.max_completion_tokens ?? 0;
  if (countTokens(request.prompt) + answerTokens > behaviour.contextWindow) {
    const message = `The maximum context length is ${behaviour.contextWindow} tokens`;
    return errorReply(400, message, { code: "context_length_exceeded", param: "messages" });
  }
  return undefined;
}

/** Starts a loopback server that speaks OpenAI's protocol. By default it embeds in 12 dimensions. */
export async function startOpenaiServer(
  overrides: Partial<OpenaiBehaviour> = {},
): Promise<OpenaiServer> {
  const behaviour: OpenaiBehaviour = {
    chat: streamReply(["It is ", "so [1]."]),
    embeddings: vectorsReply((text, model) => wordVector(text, 12, model)),
    contextWindow: Number.POSITIVE_INFINITY,
    unsupported: [],
    ...overrides,
  };
  const chatRequests: RecordedRequest[] = [];
  const embeddingRequests: RecordedRequest[] = [];
  const server = createServer(async (incoming, response) => {
    const path = incoming.url ?? "";
    const route = ROUTE.exec(path.replace(/\?.*/, ""))?.[1];
    const body = bodySchema.safeParse(await json(incoming).catch(() => undefined)).data;
    if (route === undefined || body === undefined) {
      response.writeHead(route === undefined ? 404 : 400).end();
      return;
    }
    const prompt = body.messages.map((message) => message.content).join("\n");
    const request = { path, headers: incoming.headers, body, prompt, abandoned: false };
    response.on("close", () => {
      request.abandoned = !response.writableEnded;
    });
    const isChat = route === "chat/completions";
    (isChat ? chatRequests : embeddingRequests).push(request);
    const reply = isChat ? behaviour.chat : behaviour.embeddings;
    (findRefusal(request, behaviour) ?? reply)(response, request);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const { port } = z.object({ port: z.number() }).parse(server.address());
  const origin = `http://127.0.0.1:${port}`;
  return {
    origin,
    apiBase: `${origin}/v1`,
    behaviour,
    chatRequests,
    embeddingRequests,
    async close(): Promise<void> {
      const closed = new Promise((resolve) => server.close(resolve));
      server.closeAllConnections();
      await closed;
    },
  };
}
