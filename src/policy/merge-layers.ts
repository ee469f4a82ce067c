import { DEFAULT_NOISY_AGENT, type NoisyAgentPolicy } from "../config/sections/analytics.js";
import { NO_LIMITS } from "../config/sections/policy.js";
import type { BankPolicy, PiiPolicy } from "./bank-policy.js";
import { type Layer, PROFILES } from "./profiles.js";

type Merged = Omit<BankPolicy, "lifecycle" | "derivation">;

/** Text is stored as given, and nothing is limited. */
const DEFAULTS: Merged = {
  profile: null,
  homeostasis: NO_LIMITS,
  barriers: {
    pii: { mode: "disabled", action: "redact", type_overrides: {}, patterns: [] },
    metadata: { blocked_keys: [], max_metadata_size_bytes: "unlimited" },
    validation: { max_content_length: "unlimited", allowed_content_types: [] },
  },
  signal_quality: { dedup: { enabled: true, similarity_threshold: 1, action: "skip" } },
  analytics: { noisy_agent: DEFAULT_NOISY_AGENT },
  defaults: { skepticism: 3, literalism: 3, empathy: 3 },
  escalation: { degraded_mode: "empty_recall" },
  default_anchors: {},
  // Below this cosine a text is no nearer to a category than chance would put it.
  classification_threshold: 0.05,
};

function mergePii(base: PiiPolicy, layer: Partial<PiiPolicy> = {}): PiiPolicy {
  // Whoever says what to do with personal data means it to be looked for.
  const impliedMode = Object.keys(layer).length > 0 ? "regex" : base.mode;
  const overrides = Object.entries(layer.type_overrides ?? {}).map(
    ([type, override]) => [type, { ...base.type_overrides[type], ...override }] as const,
  );
  return {
    ...base,
    ...layer,
    mode: layer.mode ?? impliedMode,
    type_overrides: { ...base.type_overrides, ...Object.fromEntries(overrides) },
  };
}

/** Where a layer spells a key both ways, `analytics.noisy_agent` wins. */
function mergeNoisyAgent(base: NoisyAgentPolicy, layer: Layer): NoisyAgentPolicy {
  const { action = base.action, ...others } = layer.signal_quality?.noisy_bank ?? {};
  return {
    ...base,
    ...others,
    action: action === "reject" ? "pause" : action,
    ...layer.analytics?.noisy_agent,
  };
}

function merge(base: Merged, layer: Layer): Merged {
  const { homeostasis, barriers } = layer;
  return {
    profile: layer.profile ?? base.profile,
    homeostasis: {
      ...base.homeostasis,
      ...homeostasis,
      rate_limits: { ...base.homeostasis.rate_limits, ...homeostasis?.rate_limits },
      quotas: { ...base.homeostasis.quotas, ...homeostasis?.quotas },
    },
    barriers: {
      pii: mergePii(base.barriers.pii, barriers?.pii),
      metadata: { ...base.barriers.metadata, ...barriers?.metadata },
      validation: { ...base.barriers.validation, ...barriers?.validation },
    },
    signal_quality: { dedup: { ...base.signal_quality.dedup, ...layer.signal_quality?.dedup } },
    analytics: { noisy_agent: mergeNoisyAgent(base.analytics.noisy_agent, layer) },
    defaults: { ...base.defaults, ...layer.defaults },
    default_anchors: { ...base.default_anchors, ...layer.default_anchors },
    classification_threshold: layer.classification_threshold ?? base.classification_threshold,
    escalation: { degraded_mode: layer.escalation?.degraded_mode ?? base.escalation.degraded_mode },
  };
}

/** Lays each layer's profile, then its own keys, over what came before. Lists are replaced whole. */
export function mergeLayers(layers: readonly Layer[]): Merged {
  return layers
    .flatMap((layer) => (layer.profile === undefined ? [layer] : [PROFILES[layer.profile], layer]))
    .reduce(merge, DEFAULTS);
}
