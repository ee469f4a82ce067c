import { inspect } from "node:util";
import { afterEach, beforeEach, describe, expect, it, onTestFinished, vi } from "vitest";
import { createOpenaiLlm } from "../../../src/providers/openai/openai-llm.js";
import { openaiLlmOptionsSchema } from "../../../src/providers/openai/options.js";
import type { CompletionEvent, Llm } from "../../../src/spi/llm.js";
import {
  errorReply,
  inTurn,
  jsonReply,
  type OpenaiServer,
  type Reply,
  startOpenaiServer,
  streamReply,
} from "../../support/openai-server.js";
import { outbound } from "../../support/outbound.js";

const KEY = "sk-zqkey";
const REQUEST = { messages: [{ role: "user", content: "zqprompt" }], maxTokens: 50 } as const;
const silence: Reply = () => {};

let server: OpenaiServer;
beforeEach(async () => {
  server = await startOpenaiServer();
});
afterEach(async () => {
  vi.unstubAllEnvs();
  await server.close();
});

function createLlm(options: object = {}): Llm {
  const defaults = { api_base: server.apiBase, api_key: KEY, model: "small" };
  return createOpenaiLlm(openaiLlmOptionsSchema.parse({ ...defaults, ...options }), outbound);
}

async function complete(
  llm: Llm,
  signal = new AbortController().signal,
): Promise<{ text: string; end?: CompletionEvent }> {
  const events: CompletionEvent[] = [];
  for await (const event of llm.complete(REQUEST, signal)) {
    events.push(event);
  }
  const text = events.map((event) => (event.type === "text" ? event.text : "")).join("");
  return { text, end: events.at(-1) };
}

describe("addressing", () => {
  it("sends a lone key to OpenAI, whatever the environment says", async () => {
    vi.stubEnv("OPENAI_BASE_URL", server.apiBase);
    const addresses: string[] = [];
    const llm = createOpenaiLlm(openaiLlmOptionsSchema.parse({ api_key: KEY }), {
      fetch: async (url) => {
        addresses.push(String(url));
        return Response.json({ choices: [{ message: { content: "Yes" } }] });
      },
    });
    await complete(llm);
    expect(addresses).toEqual(["https://api.openai.com/v1/chat/completions"]);
  });

  it("takes no credential, header or logging from the environment", async () => {
    for (const name of ["API_KEY", "ADMIN_KEY", "ORG_ID", "PROJECT_ID"]) {
      vi.stubEnv(`OPENAI_${name}`, "ambient");
    }
    vi.stubEnv("OPENAI_CUSTOM_HEADERS", "x-extra: ambient\nnot a name: ambient");
    vi.stubEnv("OPENAI_LOG", "debug");
    const debug = vi.spyOn(console, "debug");
    onTestFinished(() => debug.mockRestore());
    await complete(createLlm({ api_key: undefined }));
    expect(JSON.stringify(server.chatRequests)).not.toMatch(/ambient|authorization/);
    expect(debug).not.toHaveBeenCalled();
    expect(process.env.OPENAI_LOG).toBe("debug");
  });

  it.each([
    ["", "/openai/deployments/small"],
    ["/openai/", "/openai/deployments/small"],
    ["/openai/deployments/other", "/openai/deployments/other"],
    ["/openai/v1/", "/openai/v1"],
  ])("finds Azure's path from %j when api_version is set", async (base, path) => {
    await complete(createLlm({ api_base: server.origin + base, api_version: "2024-10-21" }));
    const [request] = server.chatRequests;
    expect(request?.path).toBe(`${path}/chat/completions?api-version=2024-10-21`);
    expect(request?.headers["api-key"]).toBe(KEY);
    expect(request?.headers.authorization).toBeUndefined();
  });

  it("treats Azure's v1 API as any other endpoint", async () => {
    await complete(createLlm({ api_base: `${server.origin}/openai/v1/` }));
    expect(server.chatRequests).toMatchObject([
      { path: "/openai/v1/chat/completions", headers: { authorization: `Bearer ${KEY}` } },
    ]);
  });

  it("follows no redirect", async () => {
    const other = await startOpenaiServer();
    onTestFinished(() => other.close());
    server.behaviour.chat = jsonReply(307, {}, { location: `${other.apiBase}/chat/completions` });
    await expect(complete(createLlm())).rejects.toThrow("redirects are not followed");
    expect(other.chatRequests).toEqual([]);
  });
});

describe("replies", () => {
  it("streams the answer without its reasoning, then the usage", async () => {
    server.behaviour.chat = streamReply(["<thi", "nk>Hm</th", "ink>\nYes", " [1]"]);
    expect(await complete(createLlm())).toEqual({
      text: "Yes [1]",
      end: { type: "end", truncated: false, usage: { inputTokens: 2, outputTokens: 4 } },
    });
  });

  it("accepts a stream with no usage and no finish reason", async () => {
    server.behaviour.chat = streamReply(["Yes"], { usage: false, finishReason: null });
    expect(await complete(createLlm())).toEqual({
      text: "Yes",
      end: { type: "end", truncated: false },
    });
  });

  it("accepts a reply that is not streamed, and takes zero counts as none", async () => {
    server.behaviour.chat = jsonReply(200, {
      choices: [{ message: { content: "Yes" }, finish_reason: "length" }],
      usage: { prompt_tokens: 0, completion_tokens: 0 },
    });
    expect(await complete(createLlm())).toEqual({
      text: "Yes",
      end: { type: "end", truncated: true },
    });
  });

  it("cuts off an answer that outruns the whole window", async () => {
    server.behaviour.chat = streamReply(Array(20).fill("la ".repeat(2000)), { fault: "stall" });
    expect((await complete(createLlm())).end).toMatchObject({ truncated: true });
  });

  it.each([
    [{ fault: "close" }, "before the answer was complete"],
    [{ fault: "reset" }, "broke off"],
    [{ fault: "error" }, "reported an error (server_error)"],
    [{ finishReason: "content_filter" }, "content_filter"],
  ] as const)("throws, and does not retry, when a stream ends with %j", async (ending, message) => {
    server.behaviour.chat = streamReply(["Yes"], ending);
    await expect(complete(createLlm())).rejects.toThrow(message);
    expect(server.chatRequests).toHaveLength(1);
  });
});

describe("blame", () => {
  it.each([
    ["RejectedError", errorReply(400, "Not this")],
    ["RejectedError", streamReply(["Yes"], { finishReason: "content_filter" })],
    ["Error", errorReply(401, "Not you")],
  ])("tells one refused request from a failing endpoint (%#)", async (name, reply) => {
    server.behaviour.chat = reply;
    await expect(complete(createLlm())).rejects.toMatchObject({ name });
  });
});

describe("rejected parameters", () => {
  it("are each dropped once, and then stay dropped", async () => {
    server.behaviour.unsupported = ["max_tokens", "stream_options", "temperature"];
    const llm = createLlm({ temperature: 0, max_retries: 0 });
    await complete(llm);
    await complete(llm);
    expect(server.chatRequests).toHaveLength(5);
    expect(server.chatRequests[0]?.body).toMatchObject({ max_tokens: 50, temperature: 0 });
    expect(server.chatRequests[4]?.body).toMatchObject({ max_completion_tokens: 50 });
  });

  it("are recognised in a validation error that is not in OpenAI's form", async () => {
    const detail = [{ type: "extra_forbidden", loc: ["body", "stream_options"] }];
    server.behaviour.chat = inTurn(jsonReply(422, { detail }), streamReply(["Yes"]));
    expect((await complete(createLlm())).text).toBe("Yes");
  });

  it("are kept when dropping them did not help", async () => {
    const refusal = errorReply(400, "max_tokens is too large");
    server.behaviour.chat = inTurn(refusal, refusal, streamReply(["Yes"]));
    const llm = createLlm();
    await expect(complete(llm)).rejects.toThrow("400");
    await complete(llm);
    expect(server.chatRequests[2]?.body.max_tokens).toBe(50);
  });

  it("are not blamed for a prompt that is too long", async () => {
    const message = "'max_tokens' is too large. This model's maximum context length is 40 tokens";
    server.behaviour.chat = jsonReply(400, { object: "error", message });
    await expect(complete(createLlm())).rejects.toMatchObject({ code: "context_length_exceeded" });
    expect(server.chatRequests).toHaveLength(1);
  });
});

describe("failures", () => {
  it.each([
    [503, errorReply(503), 3],
    [429, errorReply(429), 3],
    [429, jsonReply(429, {}, { "retry-after": "3600" }), 1],
    [401, errorReply(401), 1],
  ])("bounds the attempts after a %i", async (status, reply, attempts) => {
    server.behaviour.chat = reply;
    await expect(complete(createLlm({ max_retries: 2 }))).rejects.toThrow(`answered ${status}`);
    expect(server.chatRequests).toHaveLength(attempts);
  });

  it("retries a dropped connection", async () => {
    server.behaviour.chat = inTurn((response) => response.destroy(), streamReply(["Yes"]));
    expect((await complete(createLlm())).text).toBe("Yes");
  });

  it("says why it cannot connect", async () => {
    await server.close();
    await expect(complete(createLlm({ max_retries: 0 }))).rejects.toThrow("ECONNREFUSED");
  });

  it.each<[string, Reply]>([
    ["before the headers", silence],
    ["in a stream", streamReply(["Yes"], { fault: "stall" })],
    ["in an error", (response) => response.writeHead(500).write("{")],
    ["in JSON", (response) => response.setHeader("content-type", "application/json").write("{")],
  ])("times out on a stall %s", async (_, reply) => {
    server.behaviour.chat = reply;
    await expect(complete(createLlm({ timeout_seconds: 0.2 }))).rejects.toThrow("timeout_seconds");
  });

  it.each<[string, Reply]>([
    ["an error", errorReply(401, `Bad key ${KEY} for zqprompt`, { code: KEY, type: "zqprompt" })],
    ["a page", (response) => response.writeHead(400).end(`<p>${KEY} zqprompt</p>`)],
    ["a stream's error", streamReply([], { fault: "error" })],
    ["a malformed event", (response) => response.end(`data: zqprompt ${KEY}\n\n`)],
  ])("repeats neither key nor prompt from %s", async (_, reply) => {
    server.behaviour.chat = reply;
    const error = await complete(createLlm()).catch((reason: unknown) => reason);
    expect(error).toBeInstanceOf(Error);
    expect(inspect(error, { depth: null })).not.toMatch(/zqkey|zqprompt/);
  });
});

describe("cancellation", () => {
  it.each([
    ["waiting for headers", silence],
    ["streaming", streamReply(["Yes"], { fault: "stall" })],
    ["waiting to retry", jsonReply(503, {}, { "retry-after": "10" })],
  ])("throws the caller's reason while %s", async (_, reply) => {
    server.behaviour.chat = reply;
    const controller = new AbortController();
    const completion = complete(createLlm(), controller.signal);
    await expect.poll(() => server.chatRequests, { timeout: 30_000 }).toHaveLength(1);
    controller.abort(new Error("gone"));
    await expect(completion).rejects.toBe(controller.signal.reason);
  });

  it("hangs up when the reader leaves early", async () => {
    server.behaviour.chat = streamReply(["Yes"], { fault: "stall" });
    for await (const _ of createLlm().complete(REQUEST, new AbortController().signal)) {
      break;
    }
    await expect.poll(() => server.chatRequests[0]?.abandoned, { timeout: 30_000 }).toBe(true);
  });
});
