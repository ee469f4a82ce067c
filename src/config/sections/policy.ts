import { z } from "zod";
import { noisyBankSchema } from "./analytics.js";
import { PII_TYPES, piiCountriesSchema, piiPatternsSchema } from "./pii-patterns.js";

/** Far above what a bank can serve, and low enough that a bucket's arithmetic stays exact. */
const MAX_LIMIT = 1_000_000_000;

/** A word lifts a limit, because a key with no value counts as unset. */
export const limit = z.union([z.int().min(1).max(MAX_LIMIT), z.literal("unlimited")], {
  error: `must be a whole number from 1 to ${MAX_LIMIT}, or unlimited`,
});

const name = z.string().min(1).max(256);
const piiAction = z.enum(["redact", "reject", "warn"]);
const traitLevel = z.int().min(1).max(5);

/** No key has a default here, so that a layer holds only what was written in it. */
function section<Shape extends z.ZodRawShape>(
  shape: Shape,
): z.ZodObject<{ [Key in keyof Shape]: z.ZodOptional<Shape[Key]> }, z.core.$strict> {
  return z.strictObject(shape).partial();
}

const replacement = name.refine((text) => text.isWellFormed() && !/\p{Cc}/u.test(text), {
  error: "must be printable text",
});

const pii = section({
  mode: z.enum(["regex", "disabled"]),
  action: piiAction,
  type_overrides: z.record(z.string(), section({ action: piiAction, replacement })),
  patterns: piiPatternsSchema,
  countries: piiCountriesSchema,
}).superRefine(({ type_overrides = {}, patterns = [] }, context) => {
  const types: string[] = [...PII_TYPES, ...patterns.map((pattern) => pattern.name)];
  for (const type of Object.keys(type_overrides).filter((each) => !types.includes(each))) {
    const message = `is not a type, or a pattern of this section. The types are ${types.join(", ")}`;
    context.addIssue({ code: "custom", path: ["type_overrides", type], message });
  }
});

/** The policy keys, which are the same at the top level, under `banks.<id>` and at run time. */
export const policySchema = section({
  profile: z.enum(["minimal", "personal", "support", "coding", "research"]),
  homeostasis: section({
    recall_max_tokens: limit,
    reflect_max_tokens: limit,
    retain_max_content_bytes: limit,
    rate_limits: section({
      retain_per_minute: limit,
      recall_per_minute: limit,
      reflect_per_minute: limit,
      global_per_minute: limit,
    }),
    quotas: section({ retain_per_day: limit, reflect_per_day: limit }),
  }),
  barriers: section({
    pii,
    metadata: section({
      blocked_keys: z.array(name.regex(/[\p{L}\p{N}]/u, "must hold a letter or digit")),
      max_metadata_size_bytes: limit,
    }),
    validation: section({ max_content_length: limit, allowed_content_types: z.array(name) }),
  }),
  signal_quality: section({
    dedup: section({
      enabled: z.boolean(),
      similarity_threshold: z.number().positive().max(1),
      action: z.enum(["skip", "warn", "update"]),
    }),
    noisy_bank: noisyBankSchema,
  }),
  defaults: section({ skepticism: traitLevel, literalism: traitLevel, empathy: traitLevel }),
});

/** What one layer says of policy. */
export type PolicySettings = z.output<typeof policySchema>;

export const policyKeys = policySchema.shape;
export const bankPolicyKeys = policySchema.shape;

/** `homeostasis` with every limit lifted, whatever a profile would set. */
export const NO_LIMITS = {
  recall_max_tokens: "unlimited",
  reflect_max_tokens: "unlimited",
  retain_max_content_bytes: "unlimited",
  rate_limits: {
    retain_per_minute: "unlimited",
    recall_per_minute: "unlimited",
    reflect_per_minute: "unlimited",
    global_per_minute: "unlimited",
  },
  quotas: { retain_per_day: "unlimited", reflect_per_day: "unlimited" },
} as const;
