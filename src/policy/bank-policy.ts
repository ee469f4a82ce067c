import type { NoisyAgentPolicy } from "../config/sections/analytics.js";
import type { Derivation } from "../config/sections/derivation.js";
import type { Lifecycle } from "../config/sections/lifecycle.js";
import type { PolicySettings } from "../config/sections/policy.js";

export type Limit = number | "unlimited";

type Section<Key extends keyof PolicySettings> = Required<NonNullable<PolicySettings[Key]>>;

type PiiSettings = Section<"barriers">["pii"];

/** With no `countries`, the scanner chooses. */
export type PiiPolicy = Required<Omit<PiiSettings, "countries">> & Pick<PiiSettings, "countries">;
export type DedupPolicy = Required<Section<"signal_quality">["dedup"]>;

/** All that applies to one bank: plain JSON, shaped like the configuration, with every default filled. */
export type BankPolicy = {
  /** The last profile that a layer chose. */
  readonly profile: NonNullable<PolicySettings["profile"]> | null;
  readonly homeostasis: {
    readonly recall_max_tokens: Limit;
    readonly reflect_max_tokens: Limit;
    readonly retain_max_content_bytes: Limit;
    readonly rate_limits: Required<Section<"homeostasis">["rate_limits"]>;
    readonly quotas: Required<Section<"homeostasis">["quotas"]>;
  };
  readonly barriers: {
    readonly pii: PiiPolicy;
    readonly metadata: Required<Section<"barriers">["metadata"]>;
    readonly validation: Required<Section<"barriers">["validation"]>;
  };
  readonly signal_quality: { readonly dedup: DedupPolicy };
  /** With what `signal_quality.noisy_bank` says folded in. */
  readonly analytics: { readonly noisy_agent: NoisyAgentPolicy };
  readonly defaults: Section<"defaults">;
  readonly escalation: { readonly degraded_mode: "empty_recall" | "error" };
  readonly lifecycle: Lifecycle;
  /** Only the categories that a layer names. The others have their built-in anchors. */
  readonly default_anchors: Readonly<Record<string, string[]>>;
  readonly classification_threshold: number;
  readonly derivation: Derivation;
};

/** The lowest of some limits, or undefined if none limits anything. */
export function strictest(limits: readonly (Limit | undefined)[]): number | undefined {
  const numbers = limits.filter((limit) => typeof limit === "number");
  return numbers.length === 0 ? undefined : Math.min(...numbers);
}
