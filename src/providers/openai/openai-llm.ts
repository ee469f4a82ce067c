import type { ChatCompletionCreateParamsStreaming } from "openai/resources/chat/completions";
import type { CompletionEvent, CompletionRequest, Llm, TokenUsage } from "../../spi/llm.js";
import { type ReplyPart, readChatReply } from "./chat-reply.js";
import { createClient, type Transport } from "./client.js";
import { startExchange } from "./exchange.js";
import { ContentRefusal, EndpointProblem } from "./failure.js";
import type { OpenaiLlmOptions } from "./options.js";
import { createReasoningFilter } from "./reasoning-filter.js";
import { createSender } from "./sender.js";

/** Four times the usual, so that only an endpoint which ignores the token limit gets this far. */
const MAX_CHARACTERS_PER_TOKEN = 16;

/** The finish reasons of an answer that was withheld or abandoned. */
const FAILED_FINISHES = new Set(["content_filter", "error", "abort"]);

function toBody(
  request: CompletionRequest,
  options: OpenaiLlmOptions,
  rejected: ReadonlySet<string>,
): ChatCompletionCreateParamsStreaming {
  // The older name goes first: a server that lacks the newer one ignores it, and sets no limit.
  const limitName = rejected.has("max_tokens") ? "max_completion_tokens" : "max_tokens";
  return {
    model: options.model,
    messages: request.messages.map(({ role, content }) => ({
      role,
      content: content.toWellFormed(),
    })),
    stream: true,
    [limitName]: request.maxTokens,
    stream_options: rejected.has("stream_options") ? undefined : { include_usage: true },
    temperature: rejected.has("temperature") ? undefined : options.temperature,
  };
}

async function* toEvents(
  parts: AsyncIterable<ReplyPart>,
  maxCharacters: number,
): AsyncGenerator<CompletionEvent> {
  const filter = createReasoningFilter();
  let usage: TokenUsage | undefined;
  let truncated = false;
  let characters = 0;
  for await (const part of parts) {
    if (FAILED_FINISHES.has(part.finishReason ?? "")) {
      const Problem = part.finishReason === "content_filter" ? ContentRefusal : EndpointProblem;
      throw new Problem(`stopped the answer (${part.finishReason})`);
    }
    usage = part.usage ?? usage;
    truncated ||= part.finishReason === "length";
    const text = filter.push(part.text);
    if (text !== "") {
      yield { type: "text", text };
    }
    characters += part.text.length;
    if (characters > maxCharacters) {
      truncated = true;
      break;
    }
  }
  const rest = filter.flush();
  if (rest !== "") {
    yield { type: "text", text: rest };
  }
  yield { type: "end", truncated, usage };
}

/**
 * Creates an LLM behind any endpoint that speaks OpenAI's chat protocol. When the endpoint finds a
 * prompt too long, the error's `code` is `context_length_exceeded`.
 */
export function createOpenaiLlm(options: OpenaiLlmOptions, transport: Transport): Llm {
  const client = createClient(options, transport);
  const negotiable = ["max_tokens", "stream_options"];
  if (options.temperature !== undefined) {
    negotiable.push("temperature");
  }
  const send = createSender({ maxRetries: options.max_retries, negotiable });
  return {
    contextWindow: options.context_window,
    async *complete(request, signal): AsyncGenerator<CompletionEvent> {
      const exchange = startExchange(options, signal);
      try {
        const response = await send(exchange, (rejected) =>
          client.chat.completions
            .create(toBody(request, options, rejected), { signal: exchange.signal })
            .asResponse(),
        );
        const maxCharacters = options.context_window * MAX_CHARACTERS_PER_TOKEN;
        yield* toEvents(readChatReply(response, exchange), maxCharacters);
      } catch (error) {
        throw exchange.explain(error);
      } finally {
        exchange.close();
      }
    },
  };
}
