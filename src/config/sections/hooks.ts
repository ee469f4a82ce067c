import { z } from "zod";

/** A minute. An endpoint that needs longer should answer first and work afterwards. */
const MAX_TIMEOUT_MS = 60_000;

/** An hour. */
const MAX_RETRY_DELAY_MS = 3_600_000;

/** A shorter key could be guessed from one signed request. */
const MIN_SECRET_LENGTH = 16;

const HEADER_NAME = /^[\w!#$%&'*+.^`|~-]+$/;
const OWN_HEADER =
  /^(host|connection|content-length|transfer-encoding|keep-alive|upgrade|expect|x-astrocyte-(signature|timestamp|event-id))$/i;

const headers = z
  .record(z.string(), z.string().regex(/^[\t\x20-\x7e]*$/, "must be one line of ASCII"))
  .superRefine((given, context) => {
    for (const name of Object.keys(given)) {
      if (!HEADER_NAME.test(name) || OWN_HEADER.test(name)) {
        context.addIssue({
          code: "custom",
          path: [name],
          message: "is not a header that a hook may set",
        });
      }
    }
  });

function hasNoCredentials(address: string): boolean {
  const url = URL.canParse(address) ? new URL(address) : undefined;
  return !(url?.username || url?.password);
}

const sharedKeys = {
  name: z
    .string()
    .regex(/^[a-z][\w-]{0,63}$/i, "must be a short name that starts with a letter")
    .optional(),
  banks: z
    .array(z.string().regex(/^[\w.:@*-]+$/, "must be a bank id, or a pattern with *"))
    .default([]),
  async: z
    .boolean()
    .refine(
      (isAsync) => isAsync,
      "cannot be false: an event is stored with its change and delivered afterwards, so no call waits for a hook",
    )
    .optional(),
};

const webhook = z.strictObject({
  type: z.literal("webhook"),
  ...sharedKeys,
  url: z
    .url({ protocol: /^https?$/, error: "must be an http:// or https:// URL" })
    .refine(hasNoCredentials, "cannot hold a user or a password. Put them in headers"),
  method: z
    .string()
    .toUpperCase()
    .pipe(z.enum(["POST", "PUT"]))
    .default("POST"),
  headers: headers.default({}),
  secret: z.string().min(MIN_SECRET_LENGTH).optional(),
  body_template: z.string().min(1).optional(),
  timeout_ms: z.int().min(1).max(MAX_TIMEOUT_MS).default(5000),
  retry_count: z.int().min(0).max(100).default(2),
  retry_delay_ms: z.int().min(0).max(MAX_RETRY_DELAY_MS).default(1000),
  include_content: z.boolean().default(false),
});

const log = z.strictObject({
  type: z.literal("log"),
  ...sharedKeys,
  level: z
    .enum(["debug", "info", "warn", "warning", "error"])
    .transform((level) => (level === "warning" ? "warn" : level))
    .default("info"),
  message: z.string().min(1).optional(),
  include_content: z
    .boolean()
    .refine((isIncluded) => !isIncluded, "cannot be true for a log, which Forget could not reach")
    .default(false),
});

export type Webhook = z.output<typeof webhook>;
export type LogHook = z.output<typeof log>;
export type Hook = Webhook | LogHook;

export const hookKeys = {
  hooks: z.record(z.string(), z.array(z.discriminatedUnion("type", [webhook, log]))).default({}),
};

/** The media type of a webhook's body. */
export function contentTypeOf(hook: Webhook): string {
  const given = Object.entries(hook.headers).find(
    ([name]) => name.toLowerCase() === "content-type",
  );
  return given?.[1] ?? "application/json";
}

/** Other spellings of placeholders, which hooks written for the Python Astrocyte use. */
const ALIASES = new Map([
  ["event_type", "type"],
  ["pii_type", "pii_types"],
  ["action_taken", "action"],
  ["signal", "signals"],
]);

/** The field of the envelope, or else of `data`, that a placeholder stands for. */
export function fieldOf(placeholder: string): string {
  const name = placeholder.replace(/^data\./, "");
  return ALIASES.get(name) ?? name;
}
