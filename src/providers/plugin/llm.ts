import { Code } from "@connectrpc/connect";
import {
  type CompleteResponse,
  type CompletionEnd,
  LlmService,
} from "../../../gen/astrocyte/plugin/v1/llm_pb.js";
import { CONTEXT_OVERFLOW, type CompletionEvent, type Llm } from "../../spi/llm.js";
import { checkReply, PluginError, PluginRefusal } from "./failure.js";
import type { Plugin } from "./plugin.js";

/** Four times the usual, so that only a plugin which ignores the token limit gets this far. */
const MAX_CHARACTERS_PER_TOKEN = 16;

/** Room for messages with no text, such as keep-alives, beside the shortest answer. */
const SPARE_CHARACTERS = 1024;

/** Until the plugin has been reached, no caller's question is refused as too long for it. */
const UNKNOWN_WINDOW = 2 ** 31 - 1;

function toEnd(plugin: Plugin, { truncated, usage }: CompletionEnd): CompletionEvent {
  if (usage === undefined) {
    return { type: "end", truncated };
  }
  const { inputTokens, outputTokens } = usage;
  checkReply(plugin, inputTokens >= 0 && outputTokens >= 0, "a negative count of tokens");
  return { type: "end", truncated, usage: { inputTokens, outputTokens } };
}

async function* readAnswer(
  plugin: Plugin,
  replies: AsyncIterable<CompleteResponse>,
  maxTokens: number,
): AsyncGenerator<CompletionEvent> {
  let room = maxTokens * MAX_CHARACTERS_PER_TOKEN + SPARE_CHARACTERS;
  for await (const { event } of replies) {
    if (event.case === "end") {
      yield toEnd(plugin, event.value);
      return;
    }
    const text = event.value ?? "";
    // An empty message counts too, or a stream of them would never end.
    room -= Math.max(1, text.length);
    checkReply(plugin, room >= 0, "an answer that runs far past max_tokens");
    if (text !== "") {
      yield { type: "text", text };
    }
  }
  throw new PluginError(plugin.label, "broke off its answer");
}

export function createPluginLlm(plugin: Plugin): Llm {
  const client = plugin.client(LlmService);
  return {
    get contextWindow() {
      const declared = plugin.description?.llm?.contextWindow ?? 0;
      return declared > 0 ? declared : UNKNOWN_WINDOW;
    },
    async *complete({ messages, maxTokens, jsonSchema }, signal) {
      await plugin.describe(signal, "llm");
      // Connect does not cancel a stream whose reader leaves.
      const reading = new AbortController();
      const replies = client.complete(
        {
          messages: [...messages],
          maxTokens,
          jsonSchema: jsonSchema && JSON.stringify(jsonSchema),
        },
        { signal: AbortSignal.any([signal, reading.signal]) },
      );
      try {
        yield* readAnswer(plugin, replies, maxTokens);
      } catch (error) {
        const isTooLong = error instanceof PluginRefusal && error.status === Code.OutOfRange;
        throw isTooLong ? Object.assign(error, { code: CONTEXT_OVERFLOW }) : error;
      } finally {
        reading.abort();
      }
    },
  };
}
