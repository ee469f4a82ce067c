import { APIError } from "@anthropic-ai/sdk";
import { Stream } from "@anthropic-ai/sdk/core/streaming";
import { z } from "zod";
import type { TokenUsage } from "../../spi/llm.js";
import type { Exchange } from "../endpoint/exchange.js";
import { ContentRefusal, EndpointProblem, UNFINISHED } from "../endpoint/failure.js";
import type { ReplyPart } from "../endpoint/streaming-llm.js";
import { rethrow } from "./client.js";

const count = z.int32().nonnegative().nullish();

const countsSchema = z.object({
  input_tokens: count,
  cache_creation_input_tokens: count,
  cache_read_input_tokens: count,
  output_tokens: count,
});

type Counts = z.output<typeof countsSchema>;

/** Thinking comes in fields of other names, and so is passed over. */
const eventSchema = z.object({
  type: z.string(),
  message: z.object({ usage: countsSchema.nullish() }).optional(),
  content_block: z.object({ text: z.string().optional() }).optional(),
  delta: z.object({ text: z.string().optional(), stop_reason: z.string().nullish() }).optional(),
  usage: countsSchema.nullish(),
  error: z.looseObject({}).optional(),
});

/** The API may add others. */
const KNOWN_EVENT = /^(?:message_(?:start|delta|stop)|content_block_(?:start|delta)|error)$/;

const TRUNCATING_STOPS = new Set(["max_tokens", "model_context_window_exceeded"]);

/** Each count is a running total, and an event may leave out those that have not changed. */
function updateCounts(known: Counts, news: Counts | null | undefined): Counts {
  const given = Object.entries(news ?? {}).filter(([, value]) => value !== null);
  return { ...known, ...Object.fromEntries(given) };
}

/** `input_tokens` leaves out the part of the prompt that met the cache. */
function toUsage(counts: Counts): TokenUsage | undefined {
  const cached = (counts.cache_creation_input_tokens ?? 0) + (counts.cache_read_input_tokens ?? 0);
  const inputTokens = (counts.input_tokens ?? 0) + cached;
  return inputTokens > 0 ? { inputTokens, outputTokens: counts.output_tokens ?? 0 } : undefined;
}

/**
 * Reads a streamed message, which is complete only at `message_stop`. It takes the SDK's raw
 * events, since its parsed stream hides the pings that show a slow endpoint to be alive.
 */
export async function* readMessageReply(
  response: Response,
  exchange: Exchange,
): AsyncGenerator<ReplyPart> {
  const events = Stream.rawEvents(response);
  let counts: Counts = {};
  while (true) {
    const next = await exchange.withinTimeout(events.next());
    if (next.done) {
      throw new EndpointProblem(UNFINISHED);
    }
    if (!KNOWN_EVENT.test(next.value.event ?? "")) {
      continue;
    }
    const event = eventSchema.parse(JSON.parse(next.value.data));
    if (event.type === "error") {
      rethrow(new APIError(undefined, event, undefined, undefined));
    }
    if (event.type === "message_stop") {
      return;
    }
    const stopReason = event.delta?.stop_reason ?? "";
    if (stopReason === "refusal") {
      throw new ContentRefusal("stopped the answer (refusal)");
    }
    counts = updateCounts(counts, event.message?.usage ?? event.usage);
    yield {
      text: event.delta?.text ?? event.content_block?.text ?? "",
      truncated: TRUNCATING_STOPS.has(stopReason),
      usage: toUsage(counts),
    };
  }
}
