import { APIError } from "openai";
import { _iterSSEMessages as readServerSentEvents } from "openai/core/streaming";
import { z } from "zod";
import type { Exchange } from "../endpoint/exchange.js";
import { ContentRefusal, EndpointProblem, UNFINISHED } from "../endpoint/failure.js";
import type { ReplyPart } from "../endpoint/streaming-llm.js";
import { rethrow } from "./client.js";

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

/** The finish reasons of an answer that was abandoned. */
const FAILED_FINISHES = new Set(["error", "abort"]);

function parsePart(json: string): ReplyPart & { readonly isLast: boolean } {
  const { choices, usage, error } = replySchema.parse(JSON.parse(json));
  if (error) {
    rethrow(new APIError(undefined, error, undefined, undefined));
  }
  const choice = choices?.[0];
  const finish = choice?.finish_reason ?? "";
  if (finish === "content_filter" || FAILED_FINISHES.has(finish)) {
    const Problem = finish === "content_filter" ? ContentRefusal : EndpointProblem;
    throw new Problem(`stopped the answer (${finish})`);
  }
  return {
    text: choice?.delta?.content ?? choice?.message?.content ?? "",
    isLast: finish !== "",
    truncated: finish === "length",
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
      throw new EndpointProblem(UNFINISHED);
    }
    if (event.done || event.value.data.startsWith("[DONE]")) {
      return;
    }
    if (event.value.data.trim() !== "") {
      const part = parsePart(event.value.data);
      isFinished ||= part.isLast;
      yield part;
    }
  }
}
