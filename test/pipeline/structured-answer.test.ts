import { afterEach, beforeEach, describe, expect, it } from "vitest";
import { z } from "zod";
import { askForJson } from "../../src/pipeline/structured-answer.js";
import { createOpenaiLlm } from "../../src/providers/openai/openai-llm.js";
import { openaiLlmOptionsSchema } from "../../src/providers/openai/options.js";
import type { Llm } from "../../src/spi/llm.js";
import {
  errorReply,
  jsonReply,
  type OpenaiServer,
  type RecordedRequest,
  type Reply,
  startOpenaiServer,
  streamReply,
} from "../support/openai-server.js";
import { outbound } from "../support/outbound.js";

const QUESTION = {
  messages: [{ role: "user", content: "Name the colour." }],
  maxTokens: 500,
  schema: z.object({ colour: z.string() }),
} as const;
const RED = '{"colour": "red"}';
const DRAFT = 'try {"colour": "blue"}';
const FENCED = `\`\`\`json\n${RED}\n\`\`\``;

let server: OpenaiServer;
let llm: Llm;
beforeEach(async () => {
  server = await startOpenaiServer();
  const options = openaiLlmOptionsSchema.parse({ api_base: server.apiBase, max_retries: 5 });
  llm = createOpenaiLlm(options, outbound);
});
afterEach(() => server.close());

function ask(reply: Reply, signal = new AbortController().signal) {
  server.behaviour.chat = reply;
  return askForJson(llm, QUESTION, signal);
}

function modeOf({ body }: RecordedRequest): string {
  return z.object({ type: z.string() }).optional().parse(body.response_format)?.type ?? "text";
}

/** The reply a character at a time, and whole. */
function deliveries(text: string): Reply[] {
  return [streamReply([...text]), jsonReply(200, { choices: [{ message: { content: text } }] })];
}

describe("JSON modes", () => {
  it.each([
    ["json_schema", []],
    ["json_object", ["json_schema"]],
    ["text", ["json_schema", "json_object"]],
  ])("finds and remembers %s when an endpoint takes nothing else", async (mode, refused) => {
    const picky: Reply = (response, request) => {
      const isAccepted = modeOf(request) === mode && /json/i.test(request.prompt);
      const refusal = errorReply(400, `'response_format.type' must be '${mode}'`);
      (isAccepted ? streamReply([RED]) : refusal)(response, request);
    };
    expect(await ask(picky)).toMatchObject({ value: { colour: "red" } });
    expect(await ask(picky)).toMatchObject({ value: { colour: "red" } });
    expect(server.chatRequests.map(modeOf)).toEqual([...refused, mode, mode]);
  });

  it("keeps the schema when something else is refused, and shows it in the prompt too", async () => {
    server.behaviour.unsupported = ["max_tokens"];
    await ask(streamReply([RED]));
    const [, request] = server.chatRequests;
    expect(request?.body.response_format).toMatchObject({
      json_schema: { schema: { required: ["colour"] } },
    });
    expect(request?.prompt).toContain('"required":["colour"]');
  });
});

describe("an answer", () => {
  it.each([
    FENCED,
    `<think>${DRAFT}</think>\n${FENCED}`,
    `${DRAFT}</think>\n${FENCED}`,
    `{"colour": "blue"} or not?</think>${RED}`,
    `<think>It says </think>, so ${DRAFT}</think>${RED}`,
    `Here it is: ${RED} Anything else?`,
    `In the form {colour}:\n${FENCED}\nDone.`,
  ])("is found in %j", async (text) => {
    for (const reply of deliveries(text)) {
      expect(await ask(reply)).toMatchObject({ ok: true, value: { colour: "red" } });
    }
  });

  it.each(["", "Hm.</think>", "<think>Hm.</think>"])("may quote tags after %j", async (start) => {
    const value = { colour: "<think>```</think>" };
    for (const reply of deliveries(start + JSON.stringify(value))) {
      expect(await ask(reply)).toMatchObject({ value });
    }
  });

  it.each([`<think>${DRAFT}</think>`, `${DRAFT}</think>`, `<think>${DRAFT}`, "Red.", ""])(
    "is missing from %j",
    async (text) => {
      for (const reply of deliveries(text)) {
        expect(await ask(reply)).toMatchObject({ ok: false, failure: "not_json" });
      }
    },
  );
});

describe("a failure", () => {
  it.each([
    ["truncated", streamReply([RED], { finishReason: "length" }), 1, false],
    ["wrong_shape", streamReply(['{"colour": 7}']), 1, false],
    ["provider", streamReply(["{"], { fault: "close" }), expect.any(Number), true],
    ["provider", errorReply(503), 0, false],
    ["context_too_long", errorReply(400, "The maximum context length is 9 tokens"), 0, false],
  ])(
    "is %s, with its cost, after one call (%#)",
    async (failure, reply, outputTokens, estimated) => {
      expect(await ask(reply)).toMatchObject({ failure, usage: { outputTokens, estimated } });
      expect(server.chatRequests).toHaveLength(1);
    },
  );

  it("is thrown when the caller gives up", async () => {
    const controller = new AbortController();
    const answer = ask(() => controller.abort(new Error("gone")), controller.signal);
    await expect(answer).rejects.toThrow("gone");
  });
});
