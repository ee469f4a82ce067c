import type { ChatCompletionCreateParamsStreaming } from "openai/resources/chat/completions";
import type { CompletionRequest, Llm } from "../../spi/llm.js";
import { type Feature, parameter } from "../endpoint/failure.js";
import type { Transport } from "../endpoint/sdk-client.js";
import { createStreamingLlm } from "../endpoint/streaming-llm.js";
import { readChatReply } from "./chat-reply.js";
import { createClient, rethrow } from "./client.js";
import type { OpenaiLlmOptions } from "./options.js";

const JSON_WORDING =
  /response[_ ]?format|json[_ ]?(?:schema|object|mode)|structured[_ ]output|guided[_ ]|grammar/i;

/** Strictest first. With both rejected, only the prompt asks for JSON. */
const JSON_MODES: readonly Feature[] = [
  { name: "json_schema", wording: JSON_WORDING },
  { name: "json_object", wording: JSON_WORDING },
];

function toResponseFormat(
  { jsonSchema: schema }: CompletionRequest,
  rejected: ReadonlySet<string>,
): ChatCompletionCreateParamsStreaming["response_format"] {
  if (schema === undefined || rejected.has("json_object")) {
    return undefined;
  }
  // Not `strict`, under which OpenAI refuses any schema that has an optional field.
  return rejected.has("json_schema")
    ? { type: "json_object" }
    : { type: "json_schema", json_schema: { name: "answer", schema } };
}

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
    response_format: toResponseFormat(request, rejected),
  };
}

/** Creates an LLM behind any endpoint that speaks OpenAI's chat protocol. */
export function createOpenaiLlm(options: OpenaiLlmOptions, transport: Transport): Llm {
  const client = createClient(options, transport);
  const parameters = [parameter("max_tokens"), parameter("stream_options")];
  if (options.temperature !== undefined) {
    parameters.push(parameter("temperature"));
  }
  return createStreamingLlm(options, {
    negotiable: ({ jsonSchema }) => (jsonSchema ? [...JSON_MODES, ...parameters] : parameters),
    post: (request, rejected, signal) =>
      client.chat.completions
        .create(toBody(request, options, rejected), { signal })
        .asResponse()
        .catch(rethrow),
    read: readChatReply,
  });
}
