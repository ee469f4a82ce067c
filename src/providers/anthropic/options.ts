import { z } from "zod";
import { contextWindow, endpointFields, TWO_ADDRESSES } from "../endpoint/options.js";

const ANTHROPIC_ADDRESS = "https://api.anthropic.com";
/** The newest of the cheapest family, since background jobs may call it for every memory. */
const DEFAULT_MODEL = "claude-haiku-5-5";
/** The smallest window among Claude's models. */
const DEFAULT_CONTEXT_WINDOW = 200_000;

/** `llm_provider_config` for `anthropic`. */
export const anthropicOptionsSchema = endpointFields
  .extend({
    context_window: contextWindow.default(DEFAULT_CONTEXT_WINDOW),
    temperature: z
      .never({ error: "is not supported: Anthropic's Messages API has no such parameter" })
      .optional(),
  })
  .refine((fields) => fields.api_base === undefined || fields.base_url === undefined, {
    path: ["base_url"],
    error: TWO_ADDRESSES,
  })
  .refine((fields) => (fields.api_key ?? fields.api_base ?? fields.base_url) !== undefined, {
    path: ["api_key"],
    error: "is required, unless api_base names a gateway that needs none",
  })
  .transform(({ base_url, ...fields }) => ({
    ...fields,
    api_base: fields.api_base ?? base_url ?? ANTHROPIC_ADDRESS,
    model: fields.model ?? DEFAULT_MODEL,
  }));

export type AnthropicOptions = z.output<typeof anthropicOptionsSchema>;
