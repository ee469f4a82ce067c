import { transformJSONSchema } from "@anthropic-ai/sdk/lib/transform-json-schema";
import type {
  MessageCreateParamsStreaming,
  OutputConfig,
} from "@anthropic-ai/sdk/resources/messages";
import type { CompletionRequest, Llm } from "../../spi/llm.js";
import { type Feature, parameter } from "../endpoint/failure.js";
import type { Transport } from "../endpoint/sdk-client.js";
import { createStreamingLlm } from "../endpoint/streaming-llm.js";
import { createClient, rethrow } from "./client.js";
import { readMessageReply } from "./message-reply.js";
import type { AnthropicOptions } from "./options.js";

/** Some models think unless told not to, out of `max_tokens`. Others cannot be told. */
const NO_THINKING = parameter("thinking");

/** Older models lack it, and then only the prompt asks for JSON. */
const STRUCTURED_OUTPUT: Feature = {
  name: "output_config",
  wording: /output[_ ](?:config|format)|structured output|schema|grammar/i,
};

function toOutputConfig({ jsonSchema }: CompletionRequest): OutputConfig | undefined {
  if (jsonSchema === undefined) {
    return undefined;
  }
  try {
    // The API takes part of JSON Schema. This closes objects, and moves the rest into descriptions.
    return { format: { type: "json_schema", schema: transformJSONSchema(jsonSchema) } };
  } catch {
    // It has no way to say "any value", and the prompt has the schema too.
    return undefined;
  }
}

function toBody(
  request: CompletionRequest,
  model: string,
  rejected: ReadonlySet<string>,
): MessageCreateParamsStreaming {
  const instructions = request.messages.filter(({ role }) => role === "system");
  const system = instructions.map(({ content }) => content).join("\n\n");
  return {
    model,
    system: system.toWellFormed() || undefined,
    messages: request.messages.flatMap(({ role, content }) =>
      role === "system" ? [] : [{ role, content: content.toWellFormed() }],
    ),
    max_tokens: request.maxTokens,
    stream: true,
    thinking: rejected.has(NO_THINKING.name) ? undefined : { type: "disabled" },
    output_config: rejected.has(STRUCTURED_OUTPUT.name) ? undefined : toOutputConfig(request),
  };
}

/** Creates an LLM behind Anthropic's Messages API. */
export function createAnthropicLlm(options: AnthropicOptions, transport: Transport): Llm {
  const client = createClient(options, transport);
  return createStreamingLlm(options, {
    negotiable: ({ jsonSchema }) => (jsonSchema ? [NO_THINKING, STRUCTURED_OUTPUT] : [NO_THINKING]),
    post: (request, rejected, signal) =>
      client.messages
        .create(toBody(request, options.model, rejected), { signal })
        .asResponse()
        .catch(rethrow),
    read: readMessageReply,
  });
}
