import type { CompletionEvent, CompletionRequest, Llm, TokenUsage } from "../../spi/llm.js";
import { type Exchange, startExchange } from "./exchange.js";
import type { Feature } from "./failure.js";
import type { EndpointOptions } from "./options.js";
import { createReasoningFilter } from "./reasoning-filter.js";
import { createSender } from "./sender.js";

/** Four times the usual, so that only an endpoint which ignores the token limit gets this far. */
const MAX_CHARACTERS_PER_TOKEN = 16;

/** What one event of a reply adds. */
export interface ReplyPart {
  readonly text: string;
  readonly truncated: boolean;
  /** The counts so far. */
  readonly usage: TokenUsage | undefined;
}

/** How one API is asked for an answer, and gives it. */
export interface ChatProtocol {
  /** What a request can do without, in the order to give them up. */
  negotiable(request: CompletionRequest): Feature[];
  /** Makes one request, without the features that the endpoint has rejected. */
  post(
    request: CompletionRequest,
    rejected: ReadonlySet<string>,
    signal: AbortSignal,
  ): Promise<Response>;
  /** Throws if the answer is withheld or breaks off. */
  read(response: Response, exchange: Exchange): AsyncIterable<ReplyPart>;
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
    usage = part.usage ?? usage;
    truncated ||= part.truncated;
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

/** Creates an LLM behind an HTTP API, with time limits, retries and errors that are safe to log. */
export function createStreamingLlm(
  options: EndpointOptions & { readonly context_window: number },
  protocol: ChatProtocol,
): Llm {
  const send = createSender();
  return {
    contextWindow: options.context_window,
    async *complete(request, signal): AsyncGenerator<CompletionEvent> {
      const exchange = startExchange(options, signal);
      try {
        const response = await send(exchange, {
          maxRetries: request.retry === false ? 0 : options.max_retries,
          negotiable: protocol.negotiable(request),
          attempt: (rejected) => protocol.post(request, rejected, exchange.signal),
        });
        const maxCharacters = options.context_window * MAX_CHARACTERS_PER_TOKEN;
        yield* toEvents(protocol.read(response, exchange), maxCharacters);
      } catch (error) {
        throw exchange.explain(error);
      } finally {
        exchange.close();
      }
    },
  };
}
