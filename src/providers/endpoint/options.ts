import { z } from "zod";

/** A day. Longer is a mistake of units. */
const MAX_TIMEOUT_SECONDS = 86_400;
/** Time for a local server to load its model before the first token. */
const DEFAULT_TIMEOUT_SECONDS = 120;
/** Rides out a blip without holding a caller for long. */
const DEFAULT_RETRIES = 2;
const MAX_RETRIES = 10;
/** Room for instructions, a question, a memory and an answer. */
const MIN_CONTEXT_WINDOW = 1024;

const address = z
  .url({ protocol: /^https?$/, error: "must be an http:// or https:// URL", abort: true })
  .refine((text) => {
    const url = new URL(text);
    return url.username === "" && url.password === "" && !/[?#]/.test(text);
  }, "must have no user name, password, query or fragment: use api_key, and api_version for Azure");

/** The settings that every model behind an HTTP API has. */
export const endpointFields = z.strictObject({
  api_base: address.optional(),
  base_url: address.optional(),
  api_key: z
    .string()
    .trim()
    .regex(/^[ -~]+$/, "must be one line of ASCII text, and not empty")
    .optional(),
  model: z.string().trim().min(1).optional(),
  timeout_seconds: z.number().positive().max(MAX_TIMEOUT_SECONDS).default(DEFAULT_TIMEOUT_SECONDS),
  max_retries: z.int().min(0).max(MAX_RETRIES).default(DEFAULT_RETRIES),
});

export const contextWindow = z.int().min(MIN_CONTEXT_WINDOW);

/** What is said of `base_url` when `api_base` is set too. */
export const TWO_ADDRESSES = "is another name for api_base: set only one";

/** Those settings, once the address and the model are known. */
export type EndpointOptions = Omit<z.output<typeof endpointFields>, "base_url"> & {
  api_base: string;
  model: string;
};
