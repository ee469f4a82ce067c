import { z } from "zod";

/** Each phrase is embedded when a bank first uses it, and a write waits for that. */
const MAX_CATEGORIES = 16;
const MAX_PHRASES = 32;
const MAX_PHRASE_LENGTH = 256;

const CATEGORY_NAME = /^[a-z][a-z0-9_-]{0,63}$/;

const phrase = z
  .string()
  .max(MAX_PHRASE_LENGTH)
  .refine((text) => text.trim() !== "" && text.isWellFormed() && !text.includes("\0"), {
    error: "must be text that is not blank",
  });

const anchors = z
  .record(z.string(), z.array(phrase).max(MAX_PHRASES))
  .superRefine((value, context) => {
    const names = Object.keys(value);
    if (names.length > MAX_CATEGORIES) {
      context.addIssue({
        code: "custom",
        message: `may name ${MAX_CATEGORIES} categories at most`,
      });
    }
    for (const name of names.filter((each) => !CATEGORY_NAME.test(each) || each === "unknown")) {
      const message =
        name === "unknown"
          ? "is the category of what is near to no anchor, so it can have none"
          : "must be a name of up to 64 lower-case letters, digits, _ and -, starting with a letter";
      context.addIssue({ code: "custom", path: [name], message });
    }
  });

/** Layered as policy is, so they have no defaults here. docs/change.md describes the keys. */
export const categoryKeys = {
  default_anchors: anchors.optional(),
  classification_threshold: z.number().min(0).max(1).optional(),
};

export const tensionKeys = {
  tension_threshold: z.number().min(0).max(1).default(0.6),
};

interface CategorySettings {
  readonly default_anchors?: unknown;
  readonly classification_threshold?: unknown;
}

/** The keys of a layer that only a server with its own embedder can honour. */
export function findCategoryKeys(layer: CategorySettings): string[] {
  const keys = ["default_anchors", "classification_threshold"] as const;
  return keys.filter((key) => layer[key] !== undefined);
}

/** Refuses the settings of categories in the engine tier, which gives memories none. */
export function checkCategoryTier(
  config: CategorySettings & { provider_tier: string; banks: Record<string, CategorySettings> },
  context: z.RefinementCtx,
): void {
  const paths = [
    ...findCategoryKeys(config).map((key) => [key]),
    ...Object.entries(config.banks).flatMap(([bankId, bank]) =>
      findCategoryKeys(bank).map((key) => ["banks", bankId, key]),
    ),
  ];
  for (const path of config.provider_tier === "engine" ? paths : []) {
    context.addIssue({
      code: "custom",
      path,
      message: "has no effect while provider_tier is engine",
    });
  }
}
