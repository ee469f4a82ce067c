import { type ZodType, z } from "zod";
import {
  type CompletionRequest,
  isContextOverflow,
  type Llm,
  type LlmMessage,
  type TokenUsage,
} from "../spi/llm.js";
import { estimateTokens } from "../text/token-estimate.js";
import { findJson } from "./find-json.js";
import { estimatePromptTokens } from "./reflection/window.js";

export interface JsonQuestion<Value> {
  readonly messages: readonly LlmMessage[];
  readonly maxTokens: number;
  /** Of an object. It is shown to the model, descriptions included. */
  readonly schema: ZodType<Value>;
}

/** What an attempt cost. */
export interface AttemptUsage extends TokenUsage {
  /** True when the model reported nothing, and the counts come from the length of the text. */
  readonly estimated: boolean;
}

/** Less input may cure `truncated` and `context_too_long`. */
export type JsonFailure =
  "truncated" | "context_too_long" | "not_json" | "wrong_shape" | "provider";

export type JsonAnswer<Value> =
  | { readonly ok: true; readonly value: Value; readonly usage: AttemptUsage }
  | {
      readonly ok: false;
      readonly failure: JsonFailure;
      /** Quotes neither prompt nor answer. For `provider`, it is what the LLM threw. */
      readonly error: unknown;
      readonly usage: AttemptUsage;
    };

const NOTHING_SPENT: AttemptUsage = { inputTokens: 0, outputTokens: 0, estimated: false };

/** The request that `askForJson` sends, for a caller that must fit it into a window or a budget. */
export function toJsonRequest({
  messages,
  maxTokens,
  schema,
}: JsonQuestion<unknown>): CompletionRequest {
  const { $schema: _dialect, ...jsonSchema } = z.toJSONSchema(schema, { io: "input" });
  // An endpoint may take no schema, and OpenAI's JSON mode wants the word in the prompt.
  const instruction = `Reply with one JSON object and nothing else. It must match this JSON Schema: ${JSON.stringify(jsonSchema)}`;
  // Many chat templates take only one system message.
  const [first, ...rest] = messages;
  const instructed: LlmMessage[] =
    first?.role === "system"
      ? [{ role: "system", content: `${first.content}\n\n${instruction}` }, ...rest]
      : [{ role: "system", content: instruction }, ...messages];
  return { messages: instructed, maxTokens, jsonSchema, retry: false };
}

function estimateUsage(request: CompletionRequest, text: string): AttemptUsage {
  const inputTokens = estimatePromptTokens(request.messages);
  return { inputTokens, outputTokens: estimateTokens(text), estimated: true };
}

function failed(failure: JsonFailure, problem: string, usage: AttemptUsage): JsonAnswer<never> {
  return { ok: false, failure, error: new Error(`the model's answer ${problem}`), usage };
}

function readValue<Value>(
  text: string,
  schema: ZodType<Value>,
  usage: AttemptUsage,
): JsonAnswer<Value> {
  const json = findJson(text);
  if (json === undefined) {
    return failed("not_json", "holds no JSON", usage);
  }
  const parsed = schema.safeParse(json);
  // Zod's own message may quote the answer.
  return parsed.success
    ? { ok: true, value: parsed.data, usage }
    : failed("wrong_shape", "is JSON of another shape than was asked for", usage);
}

/**
 * Asks for one JSON object, in exactly one attempt. A failure is returned, with what it cost. It
 * throws only when the signal aborts.
 */
export async function askForJson<Value>(
  llm: Llm,
  question: JsonQuestion<Value>,
  signal: AbortSignal,
): Promise<JsonAnswer<Value>> {
  const request = toJsonRequest(question);
  let text = "";
  try {
    for await (const event of llm.complete(request, signal)) {
      if (event.type === "text") {
        text += event.text;
        continue;
      }
      const usage = event.usage
        ? { ...event.usage, estimated: false }
        : estimateUsage(request, text);
      return event.truncated
        ? failed("truncated", "was cut short by a limit on tokens", usage)
        : readValue(text, question.schema, usage);
    }
    throw new Error("the model's answer broke off");
  } catch (error) {
    signal.throwIfAborted();
    const failure = isContextOverflow(error) ? "context_too_long" : "provider";
    const usage = text === "" ? NOTHING_SPENT : estimateUsage(request, text);
    return { ok: false, failure, error, usage };
  }
}
