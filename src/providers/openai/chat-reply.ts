import { APIError } from "openai";
import { _iterSSEMessages as readServerSentEvents } from "openai/core/streaming";
import { z } from "zod";
import type { TokenUsage } from "../../spi/llm.js";
import type { Exchange } from "./exchange.js";
import { EndpointProblem } from "./failure.js";

const content = z.object({ content: z.string().nullish() }).nullish();

/** A streamed event has a `delta` and a whole reply has a `message`. Otherwise they are alike. */
const replySchema = z.object({
  choices: z
    .array(z.object({ delta: content, message: content, finish_reason: z.string().nullish() }))
    .nullish(),
  // Servers that do not count send null, zeros or nothing.
  usage: z
    .object({ prompt_tokens: z.int32().positive(), completion_tokens: z.int32().nonnegative() })
    .optional()
    .catch(undefined),
  error: z.union([z.looseObject({}), z.string().transform((message) => ({ message }))]).nullish(),
});

/** What one event of a chat reply adds. */
export interface ReplyPart {
  readonly text: string;
  readonly finishReason: string | undefined;
  readonly usage: TokenUsage | undefined;
}

function parsePart(json: string): ReplyPart {
  const { choices, usage, error } = replySchema.parse(JSON.parse(json));
  if (error) {
    throw new APIError(undefined, error, undefined, undefined);
  }
  const choice = choices?.[0];
  return {
    text: choice?.delta?.content ?? choice?.message?.content ?? "",
    finishReason: choice?.finish_reason || undefined,
    usage: usage && { inputTokens: usage.prompt_tokens, outputTokens: usage.completion_tokens },
  };
}

/**
 * Reads a chat reply, streamed or whole. A stream is complete once it has given a finish reason or
 * `[DONE]`. The SDK's `Stream` hides the latter, so its event decoder is used directly.
 */
export async function* readChatReply(
  response: Response,
  exchange: Exchange,
): AsyncGenerator<ReplyPart> {
  if (response.headers.get("content-type")?.includes("application/json")) {
    yield parsePart(await exchange.withinTimeout(response.text()));
    return;
  }
  const events = readServerSentEvents(response, new AbortController());
  let isFinished = false;
  while (true) {
    const event = await exchange.withinTimeout(events.next());
    if (event.done && !isFinished) {
      throw new EndpointProblem("ended its reply before the answer was complete");
    }
    if (event.done || event.value.data.startsWith("[DONE]")) {
      return;
    }
    if (event.value.data.trim() !== "") {
      const part = parsePart(event.value.data);
      isFinished ||= part.finishReason !== undefined;
      yield part;
    }
  }
}
