import { z } from "zod";
import { contextWindow, endpointFields, TWO_ADDRESSES } from "../endpoint/options.js";

/** Used only when the configuration gives `openai` a key and no address, which names OpenAI. */
const OPENAI = {
  apiBase: "https://api.openai.com/v1",
  chatModel: "gpt-4o-mini",
  embeddingModel: "text-embedding-3-small",
};

/** Ollama's smallest default. It cuts a longer prompt without a word, so guessing high is unsafe. */
const DEFAULT_CONTEXT_WINDOW = 4096;
/** BERT-sized models read 512 tokens, two of which are their own. */
const DEFAULT_EMBEDDING_TOKENS = 510;
/** Less than a sentence would make chunks meaningless. */
const MIN_EMBEDDING_TOKENS = 32;
/** The smallest default limit among common servers, that of Text Embeddings Inference. */
const DEFAULT_BATCH_SIZE = 32;
/** OpenAI's limit on inputs in one request. */
const MAX_BATCH_SIZE = 2048;

const connectionFields = endpointFields.extend({
  api_version: z.string({ error: "must be text, such as 2024-10-21" }).min(1).optional(),
});

const llmFields = connectionFields.extend({
  context_window: contextWindow.default(DEFAULT_CONTEXT_WINDOW),
  temperature: z.number().min(0).max(2).optional(),
});

const embedderFields = connectionFields.extend({
  dimensions: z.int().positive().optional(),
  max_tokens: z.int().min(MIN_EMBEDDING_TOKENS).default(DEFAULT_EMBEDDING_TOKENS),
  batch_size: z.int().min(1).max(MAX_BATCH_SIZE).default(DEFAULT_BATCH_SIZE),
});

type ConnectionFields = z.output<typeof connectionFields>;
type Resolved<Fields> = Omit<Fields, "base_url"> & { api_base: string; model: string };

function findProblem(
  fields: ConnectionFields,
  hasVendor: boolean,
): [key: keyof ConnectionFields, problem: string] | undefined {
  if (fields.api_base !== undefined && fields.base_url !== undefined) {
    return ["base_url", TWO_ADDRESSES];
  }
  const hasAddress = (fields.api_base ?? fields.base_url) !== undefined;
  if (!hasAddress && !hasVendor) {
    return ["api_base", "is required: the address of the LiteLLM proxy"];
  }
  if (!hasAddress && fields.api_version !== undefined) {
    return ["api_base", "is required with api_version: the address of the Azure resource"];
  }
  if (!hasAddress && fields.api_key === undefined) {
    return ["api_base", "is required, unless api_key is set to use OpenAI itself"];
  }
  if (fields.model === undefined && (!hasVendor || fields.api_version !== undefined)) {
    return ["model", "is required: the name of the model or deployment"];
  }
  return undefined;
}

/** Fills in the address and model. With no `vendorModel`, neither has a default. */
function resolveEndpoint<Fields extends ConnectionFields>(
  fields: Fields,
  context: z.RefinementCtx,
  vendorModel?: string,
): Resolved<Fields> {
  const problem = findProblem(fields, vendorModel !== undefined);
  const model = fields.model ?? vendorModel;
  if (problem !== undefined) {
    context.addIssue({ code: "custom", path: [problem[0]], message: problem[1] });
  }
  if (problem !== undefined || model === undefined) {
    return z.NEVER;
  }
  const { base_url, ...rest } = fields;
  return { ...rest, api_base: fields.api_base ?? base_url ?? OPENAI.apiBase, model };
}

/** `llm_provider_config` for `openai`. */
export const openaiLlmOptionsSchema = llmFields.transform((fields, context) =>
  resolveEndpoint(fields, context, OPENAI.chatModel),
);

/** `embedding_provider_config` for `openai`. */
export const openaiEmbedderOptionsSchema = embedderFields.transform((fields, context) =>
  resolveEndpoint(fields, context, OPENAI.embeddingModel),
);

/** `llm_provider_config` for `litellm`, which names no vendor: `api_base` and `model` are required. */
export const litellmLlmOptionsSchema = llmFields.transform((fields, context) =>
  resolveEndpoint(fields, context),
);

/** `embedding_provider_config` for `litellm`: `api_base` and `model` are required. */
export const litellmEmbedderOptionsSchema = embedderFields.transform((fields, context) =>
  resolveEndpoint(fields, context),
);

/** What the LLM and the embedder both need to reach an endpoint. */
export type ConnectionOptions = Resolved<ConnectionFields>;
export type OpenaiLlmOptions = z.output<typeof openaiLlmOptionsSchema>;
export type OpenaiEmbedderOptions = z.output<typeof openaiEmbedderOptionsSchema>;
