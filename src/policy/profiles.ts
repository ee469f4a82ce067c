import type { AnalyticsLayer } from "../config/sections/analytics.js";
import type { PolicySettings } from "../config/sections/policy.js";
import type { BankPolicy, Limit } from "./bank-policy.js";

/** Policy keys, with the one key of `escalation` that a profile sets. */
export interface Layer extends PolicySettings {
  readonly default_anchors?: BankPolicy["default_anchors"] | undefined;
  readonly classification_threshold?: number | undefined;
  readonly analytics?: AnalyticsLayer | undefined;
  readonly escalation?: Partial<BankPolicy["escalation"]>;
}

interface Figures {
  readonly tokens: readonly [recall: Limit, reflect: Limit];
  readonly content: readonly [bytes: Limit, characters: Limit];
  readonly perMinute: readonly [retain: Limit, recall: Limit, reflect: Limit];
  readonly pii: "redact" | "warn" | "disabled";
  readonly blockedKeys: string[];
  readonly dedupThreshold: number | "disabled";
  readonly noisyAgent: "warn" | "throttle" | "disabled";
  readonly degradedMode: BankPolicy["escalation"]["degraded_mode"];
  readonly traits: readonly [skepticism: number, literalism: number, empathy: number];
}

const CREDENTIAL_KEYS = ["api_key", "password", "token", "secret"];

/** Every profile sets the same keys, so that nothing of an earlier one shows through a later one. */
function toLayer({ tokens, content, perMinute, pii, traits, ...figures }: Figures): Layer {
  const { dedupThreshold: threshold, noisyAgent } = figures;
  return {
    homeostasis: {
      recall_max_tokens: tokens[0],
      reflect_max_tokens: tokens[1],
      retain_max_content_bytes: content[0],
      rate_limits: {
        retain_per_minute: perMinute[0],
        recall_per_minute: perMinute[1],
        reflect_per_minute: perMinute[2],
      },
    },
    barriers: {
      pii: pii === "disabled" ? { mode: pii, action: "redact" } : { mode: "regex", action: pii },
      metadata: { blocked_keys: figures.blockedKeys },
      validation: { max_content_length: content[1] },
    },
    signal_quality: {
      dedup:
        threshold === "disabled"
          ? { enabled: false, similarity_threshold: 1 }
          : { enabled: true, similarity_threshold: threshold },
    },
    analytics: {
      noisy_agent:
        noisyAgent === "disabled"
          ? { enabled: false, action: "warn" }
          : { enabled: true, action: noisyAgent },
    },
    defaults: { skepticism: traits[0], literalism: traits[1], empathy: traits[2] },
    escalation: { degraded_mode: figures.degradedMode },
  };
}

/** What each `profile` stands for. docs/policy.md has the same table. */
export const PROFILES: Record<NonNullable<Layer["profile"]>, Layer> = {
  minimal: toLayer({
    tokens: ["unlimited", "unlimited"],
    content: ["unlimited", "unlimited"],
    perMinute: ["unlimited", "unlimited", "unlimited"],
    pii: "disabled",
    blockedKeys: [],
    dedupThreshold: "disabled",
    noisyAgent: "disabled",
    degradedMode: "error",
    traits: [3, 3, 3],
  }),
  personal: toLayer({
    tokens: [4096, 8192],
    content: [51_200, 20_000],
    perMinute: [60, 120, 30],
    pii: "redact",
    blockedKeys: CREDENTIAL_KEYS,
    dedupThreshold: 0.93,
    noisyAgent: "warn",
    degradedMode: "empty_recall",
    traits: [3, 3, 4],
  }),
  support: toLayer({
    tokens: [4096, 4096],
    content: [51_200, 10_000],
    perMinute: [30, 60, 10],
    pii: "redact",
    blockedKeys: CREDENTIAL_KEYS,
    dedupThreshold: 0.92,
    noisyAgent: "throttle",
    degradedMode: "empty_recall",
    traits: [2, 2, 5],
  }),
  coding: toLayer({
    tokens: [8192, 8192],
    content: [204_800, 100_000],
    perMinute: [120, 240, 30],
    pii: "warn",
    blockedKeys: CREDENTIAL_KEYS,
    dedupThreshold: 0.98,
    noisyAgent: "warn",
    degradedMode: "error",
    traits: [3, 5, 1],
  }),
  research: toLayer({
    tokens: [16_384, 16_384],
    content: [524_288, 500_000],
    perMinute: [200, 300, 50],
    pii: "disabled",
    blockedKeys: CREDENTIAL_KEYS,
    dedupThreshold: 0.97,
    noisyAgent: "warn",
    degradedMode: "error",
    traits: [5, 4, 1],
  }),
};
