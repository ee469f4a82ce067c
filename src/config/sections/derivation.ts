import { z } from "zod";
import { limit } from "./policy.js";

/** Some thousands of short memories a day. The jobs are on by default, so their cost needs a bound. */
const DEFAULT_SERVICE_TOKENS_PER_DAY = 2_000_000;

/** With the waits between them, three attempts outlast an outage of five minutes. */
const DEFAULT_MAX_ATTEMPTS = 3;

/** Leaves a local model, which serves few requests at once, room for reflect. */
const DEFAULT_CONCURRENCY = 2;

/** No key has a default here, so that a layer overrides only what it sets. */
const layer = z
  .strictObject({
    extract: z.boolean(),
    supersede: z.boolean(),
    consolidate: z.boolean(),
    bank_tokens_per_day: limit,
  })
  .partial();

const topLayer = layer.extend({
  service_tokens_per_day: limit.optional(),
  max_attempts: z.int().min(1).max(20).optional(),
  concurrency: z.int().min(1).max(64).optional(),
});

/** The top-level key. docs/extraction.md describes it. */
export const derivationKeys = { derivation: topLayer.optional() };

/** The key of one bank. */
export const bankDerivationKeys = { derivation: layer.optional() };

type Layer = z.output<typeof layer>;

/** What an LLM does in the background for one bank. */
export type Derivation = Required<Layer>;

/** What holds for all banks together. */
export type DerivationLimits = Required<Omit<z.output<typeof topLayer>, keyof Layer>>;

interface Settings {
  readonly provider_tier: string;
  readonly llm_provider?: unknown;
  readonly derivation?: z.output<typeof topLayer> | undefined;
  readonly banks: Readonly<Record<string, { readonly derivation?: Layer | undefined }>>;
}

/** Why this server derives nothing, as the end of a sentence. Undefined if it can. */
export function whyNoDerivation(config: Settings): string | undefined {
  if (config.provider_tier === "engine") {
    return "while provider_tier is engine";
  }
  return config.llm_provider === undefined ? "until llm_provider is set" : undefined;
}

/** Lays a bank's sections over the top-level one. For each key, the last that sets it wins. */
export function resolveDerivation(config: Settings, layers: (Layer | undefined)[]): Derivation {
  const isPossible = whyNoDerivation(config) === undefined;
  const last = <Key extends keyof Layer>(key: Key): Layer[Key] | undefined =>
    layers.findLast((each) => each?.[key] !== undefined)?.[key];
  return {
    extract: isPossible && (last("extract") ?? true),
    supersede: isPossible && (last("supersede") ?? true),
    consolidate: isPossible && (last("consolidate") ?? true),
    bank_tokens_per_day: last("bank_tokens_per_day") ?? "unlimited",
  };
}

export function resolveDerivationLimits({ derivation }: Settings): DerivationLimits {
  return {
    service_tokens_per_day: derivation?.service_tokens_per_day ?? DEFAULT_SERVICE_TOKENS_PER_DAY,
    max_attempts: derivation?.max_attempts ?? DEFAULT_MAX_ATTEMPTS,
    concurrency: derivation?.concurrency ?? DEFAULT_CONCURRENCY,
  };
}

/** Refuses what a server that derives nothing would ignore. Turning a job off is always true. */
export function checkDerivation(config: Settings, context: z.RefinementCtx): void {
  const reason = whyNoDerivation(config);
  const sections = [
    { path: [], section: config.derivation },
    ...Object.entries(config.banks).map(([id, bank]) => ({
      path: ["banks", id],
      section: bank.derivation,
    })),
  ];
  for (const { path, section } of reason === undefined ? [] : sections) {
    for (const [key] of Object.entries(section ?? {}).filter(([, value]) => value)) {
      const message = `has no effect ${reason}`;
      context.addIssue({ code: "custom", path: [...path, "derivation", key], message });
    }
  }
}
