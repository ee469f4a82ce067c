import assert from "node:assert/strict";
import { describeError } from "../errors/describe-error.js";
import type { CompletionEvent, CompletionRequest, Llm } from "../spi/llm.js";
import { assertSame, show } from "./assertions.js";
import type { ConformanceCheck } from "./check.js";
import { textOfTokens } from "./passages.js";
import { defineProviderChecks, ODD_TEXTS } from "./provider-checks.js";

/** Room for a model that reasons before its one sentence. */
const AMPLE_TOKENS = 512;

/** The least that some APIs take. */
const FEW_TOKENS = 16;

/** No vocabulary averages this, so a longer answer has overrun its limit. */
const MAX_CHARACTERS_PER_TOKEN = 20;

/** A model that takes the overlong prompt after all would charge for it. */
const MAX_TESTED_WINDOW = 32_768;

/** More than the limit of an answer can hold, so that an endless stream is cut off. */
const MAX_EVENTS = 20_000;

const GREETING = "Greet me in one short sentence.";
const LONG_TASK = "Count from 1 to 300 in words, with commas between.";

type Answer = Extract<CompletionEvent, { type: "end" }> & { readonly text: string };

function ask(content: string, maxTokens = AMPLE_TOKENS): Omit<CompletionRequest, "jsonSchema"> {
  return { messages: [{ role: "user", content }], maxTokens };
}

/** A request that any model can answer, at little cost. */
export const SHORT_REQUEST = ask(GREETING);

async function complete(
  llm: Llm,
  request: CompletionRequest,
  signal: AbortSignal,
): Promise<Answer> {
  const pieces: string[] = [];
  let end: Omit<Answer, "text"> | undefined;
  for await (const event of llm.complete(request, signal)) {
    assert.ok(end === undefined, `Nothing may follow end, got ${show(event)}`);
    assert.ok(pieces.length < MAX_EVENTS, `An answer must end, got ${MAX_EVENTS} pieces`);
    if (event.type === "end") {
      end = event;
    } else {
      pieces.push(event.text);
    }
  }
  assert.ok(end !== undefined, "An answer must close with one end message, got none");
  return { ...end, text: pieces.join("") };
}

function assertAnswered({ text }: Answer): void {
  assert.ok(text.trim() !== "", "An answer must have some text, got none");
}

/** What an `Llm` must do. None of it depends on how clever the model is. */
export const LLM_CHECKS: readonly ConformanceCheck<Llm>[] = defineProviderChecks<Llm>({
  "streams text without its reasoning, and then one end": async (llm, signal) => {
    const answer = await complete(llm, SHORT_REQUEST, signal);
    assertAnswered(answer);
    assert.ok(!/<\/?think>/.test(answer.text), "An answer must leave out <think> sections");
  },

  "takes all three roles, and any text": async (llm, signal) => {
    const messages = [
      { role: "system", content: "Be brief." },
      { role: "user", content: ODD_TEXTS.join("\n") },
      { role: "assistant", content: "Noted." },
      { role: "user", content: GREETING },
    ] as const;
    assertAnswered(await complete(llm, { messages, maxTokens: AMPLE_TOKENS }, signal));
  },

  "stops at max_tokens, and says so": async (llm, signal) => {
    const short = await complete(llm, ask(LONG_TASK, FEW_TOKENS), signal);
    const spent = short.usage?.outputTokens ?? 0;
    assert.ok(
      spent <= FEW_TOKENS && short.text.length <= FEW_TOKENS * MAX_CHARACTERS_PER_TOKEN,
      `An answer must stop at ${FEW_TOKENS} tokens, got ${short.text.length} characters and a usage of ${spent}`,
    );
    const long = await complete(llm, ask(LONG_TASK), signal);
    if (long.text.length > FEW_TOKENS * MAX_CHARACTERS_PER_TOKEN) {
      assertSame(short.truncated, true, "An answer that max_tokens cut short must say truncated");
    }
  },

  "reports usage that can be right": async (llm, signal) => {
    const { usage } = await complete(llm, SHORT_REQUEST, signal);
    if (usage === undefined) {
      return { skipped: "the model reports no usage" };
    }
    const isCounted = usage.inputTokens > 0 && usage.outputTokens > 0;
    assert.ok(isCounted, `Usage must count both sides or be absent, got ${show(usage)}`);
  },

  "takes a JSON Schema": async (llm, signal) => {
    const jsonSchema = {
      type: "object",
      properties: { greeting: { type: "string" } },
      required: ["greeting"],
      additionalProperties: false,
    };
    const request = ask('Reply with one JSON object, such as {"greeting": "Hello"}.');
    assertAnswered(await complete(llm, { ...request, jsonSchema }, signal));
  },

  "answers a prompt that overruns its window, or refuses it as too long": async (llm, signal) => {
    if (llm.contextWindow > MAX_TESTED_WINDOW) {
      return { skipped: `a prompt of more than ${MAX_TESTED_WINDOW} tokens could be costly` };
    }
    const request = ask(textOfTokens(llm.contextWindow + 1), FEW_TOKENS);
    await complete(llm, request, signal).catch((error: unknown) => {
      const code = error instanceof Error && "code" in error ? error.code : undefined;
      assert.ok(
        code === "context_length_exceeded",
        `A prompt that is too long must be refused with OUT_OF_RANGE, got: ${describeError(error)}`,
      );
    });
  },

  "goes on after a reader leaves in the middle of an answer": async (llm, signal) => {
    const events = llm.complete(ask(LONG_TASK), signal)[Symbol.asyncIterator]();
    await events.next();
    await events.return?.();
    assertAnswered(await complete(llm, SHORT_REQUEST, signal));
  },
});
