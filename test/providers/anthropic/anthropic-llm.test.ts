import { inspect } from "node:util";
import { afterEach, beforeEach, describe, expect, it, vi } from "vitest";
import { z } from "zod";
import { askForJson } from "../../../src/pipeline/structured-answer.js";
import { createAnthropicLlm } from "../../../src/providers/anthropic/anthropic-llm.js";
import { anthropicOptionsSchema } from "../../../src/providers/anthropic/options.js";
import type { CompletionEvent, CompletionRequest, Llm } from "../../../src/spi/llm.js";
import {
  type AnthropicServer,
  answerWith,
  type MessagesReply,
  messageEvents,
  refuse,
  startAnthropicServer,
  streamEvents,
} from "../../support/anthropic-server.js";
import { outbound } from "../../support/outbound.js";

const KEY = "sk-ant-zqkey";
const REQUEST = { messages: [{ role: "user", content: "zqprompt" }], maxTokens: 50 } as const;
const UNFINISHED = messageEvents(["Yes"]).slice(0, -1);
const { signal } = new AbortController();

let server: AnthropicServer;
beforeEach(async () => {
  server = await startAnthropicServer();
});
afterEach(async () => {
  vi.unstubAllEnvs();
  await server.close();
});

function createLlm(options: object = {}): Llm {
  const section = { api_base: server.origin, api_key: KEY, ...options };
  return createAnthropicLlm(anthropicOptionsSchema.parse(section), outbound);
}

async function complete(llm: Llm, request: CompletionRequest = REQUEST) {
  const events: CompletionEvent[] = [];
  for await (const event of llm.complete(request, signal)) {
    events.push(event);
  }
  const text = events.map((event) => (event.type === "text" ? event.text : "")).join("");
  return { text, end: events.at(-1) };
}

describe("requests", () => {
  it("carry the key, and the system messages apart from the turns", async () => {
    const messages = [
      { role: "system", content: "Be brief." },
      { role: "user", content: "half \ud83d" },
      { role: "system", content: "Be kind." },
    ] as const;
    await complete(createLlm({ api_base: `${server.origin}/v1/` }), { messages, maxTokens: 9 });
    expect(server.requests).toMatchObject([
      {
        headers: { authorization: `Bearer ${KEY}` },
        body: {
          system: "Be brief.\n\nBe kind.",
          messages: [{ role: "user", content: "half \ufffd" }],
          max_tokens: 9,
        },
      },
    ]);
  });

  it("take no credential or header from the environment", async () => {
    for (const name of ["API_KEY", "AUTH_TOKEN", "PROFILE"]) {
      vi.stubEnv(`ANTHROPIC_${name}`, "ambient");
    }
    vi.stubEnv("ANTHROPIC_CUSTOM_HEADERS", "x-extra: ambient");
    await complete(createLlm({ api_key: undefined }));
    expect(JSON.stringify(server.requests)).not.toMatch(/ambient|unused|authorization/);
  });

  it("go to Anthropic with a lone key, whatever the environment says", async () => {
    vi.stubEnv("ANTHROPIC_BASE_URL", server.origin);
    const addresses: string[] = [];
    const llm = createAnthropicLlm(anthropicOptionsSchema.parse({ api_key: KEY }), {
      fetch: async (url) => {
        addresses.push(String(url));
        return new Response('event: message_stop\ndata: {"type":"message_stop"}\n\n');
      },
    });
    await complete(llm);
    expect(addresses).toEqual(["https://api.anthropic.com/v1/messages"]);
  });

  it.each([
    [{}, "is required"],
    [{ api_key: KEY, temperature: 0 }, "is not supported"],
    [{ api_base: "http://localhost", base_url: "http://localhost" }, "set only one"],
  ])("are never made with the settings %j", (section, message) => {
    expect(() => anthropicOptionsSchema.parse(section)).toThrow(message);
  });
});

describe("replies", () => {
  it("give the text without the thinking, and count cached input", async () => {
    const usage = {
      input_tokens: 3,
      cache_creation_input_tokens: 20,
      cache_read_input_tokens: 100,
    };
    server.reply = streamEvents([
      { type: "message_start", message: { usage } },
      { type: "a_later_invention", delta: 7 },
      ...messageEvents(["Yes", " [1]"]).slice(1),
    ]);
    expect(await complete(createLlm())).toEqual({
      text: "Yes [1]",
      end: { type: "end", truncated: false, usage: { inputTokens: 123, outputTokens: 2 } },
    });
  });

  it.each(["max_tokens", "model_context_window_exceeded"])("are cut by %s", async (stopReason) => {
    server.reply = streamEvents(messageEvents(["Yes"], { stopReason }));
    expect((await complete(createLlm())).end).toMatchObject({ truncated: true });
  });
});

describe("JSON", () => {
  const question = { ...REQUEST, schema: z.object({ age: z.int().min(1) }) };

  it("is asked for with the part of the schema that the API takes", async () => {
    server.reply = answerWith(['{"age":', " 7}"]);
    expect(await askForJson(createLlm(), question, signal)).toMatchObject({ value: { age: 7 } });
    expect(server.requests[0]?.body.output_config?.format.schema.properties).toEqual({
      age: { type: "integer", description: expect.stringContaining("minimum: 1") },
    });
  });

  it("comes from the prompt alone when the API cannot express the schema", async () => {
    server.reply = answerWith(['{"age": 7}']);
    const schema = z.object({ age: z.unknown() });
    expect((await askForJson(createLlm(), { ...REQUEST, schema }, signal)).ok).toBe(true);
  });

  it.each([
    ["output_config", "This model does not support output format."],
    ["thinking", '"thinking.type.disabled" is not supported for this model.'],
  ])("comes from a model that refuses %s, which is remembered", async (field, message) => {
    server.reply = (response, request) =>
      field in request.body
        ? refuse(400, "invalid_request_error", message)(response)
        : answerWith(['{"age": 7}'])(response, request);
    const llm = createLlm();
    expect((await askForJson(llm, question, signal)).ok).toBe(true);
    expect((await askForJson(llm, question, signal)).ok).toBe(true);
    expect(server.requests.map(({ body }) => field in body)).toEqual([true, false, false]);
  });
});

describe("failures", () => {
  const echo = `${KEY} zqprompt`;
  const overloaded = { type: "error", error: { type: "overloaded_error", message: echo } };

  it.each<[string, MessagesReply, number]>([
    ["529 (overloaded_error)", refuse(529, "overloaded_error", echo), 3],
    ["429 (rate_limit_error)", refuse(429, "rate_limit_error", echo), 3],
    ["500 (api_error)", refuse(500, "api_error", echo, { "x-should-retry": "false" }), 1],
    ["check api_key", refuse(401, "authentication_error", echo), 1],
    ["redirects are not followed", refuse(307, "", echo, { location: "/v1/messages" }), 1],
    ["could not be reached", (response) => response.destroy(), 3],
    ["reported an error (overloaded_error)", streamEvents([...UNFINISHED, overloaded]), 1],
    ["before the answer was complete", streamEvents(UNFINISHED), 1],
    ["(refusal)", streamEvents(messageEvents([], { stopReason: "refusal" })), 1],
    ["the protocol", (response) => response.end(`event: message_start\ndata: ${echo}\n\n`), 1],
  ])("say %j, with neither key nor prompt", async (message, reply, attempts) => {
    server.reply = reply;
    const error = await complete(createLlm()).catch((reason: unknown) => reason);
    expect(error).toMatchObject({ message: expect.stringContaining(message) });
    expect(inspect(error, { depth: null })).not.toMatch(/zqkey|zqprompt/);
    expect(server.requests).toHaveLength(attempts);
  });

  it.each([
    refuse(400, "invalid_request_error", "input length and `max_tokens` exceed context limit"),
    refuse(413, "request_too_large", "Request exceeds the maximum size"),
  ])("show when a shorter prompt may succeed (%#)", async (reply) => {
    server.reply = reply;
    await expect(complete(createLlm())).rejects.toMatchObject({ code: "context_length_exceeded" });
  });

  it("are not retried for a caller that counts its attempts", async () => {
    server.reply = refuse(529, "overloaded_error", "Overloaded");
    await expect(complete(createLlm(), { ...REQUEST, retry: false })).rejects.toThrow("529");
    expect(server.requests).toHaveLength(1);
  });

  it("include a stream that stalls", async () => {
    server.reply = streamEvents(UNFINISHED, { stall: true });
    await expect(complete(createLlm({ timeout_seconds: 0.2 }))).rejects.toThrow("timeout_seconds");
  });
});

it("hangs up when the reader leaves early", async () => {
  const hungUp = new Promise((resolve) => {
    server.reply = (response, request) => {
      response.on("close", () => resolve(!response.writableEnded));
      streamEvents(UNFINISHED, { stall: true })(response, request);
    };
  });
  for await (const _ of createLlm().complete(REQUEST, signal)) {
    break;
  }
  expect(await hungUp).toBe(true);
});
