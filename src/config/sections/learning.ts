import { z } from "zod";

const share = z.number().min(0).max(1);

/** The keys that only the storage tier acts on: the engine tier has no vectors, and does not spread. */
const storageKeys = {
  recall_seed_top_k: z.int().min(1).max(50).default(5),
  recall_max_depth: z.int().min(0).max(8).default(4),
  recall_bfs_max_branch: z.int().min(1).max(16).default(5),
  recall_bfs_max_paths: z.int().min(1).max(2000).default(200),
  recall_max_paths: z.int().min(1).max(100).default(10),
  recency_weight: share.default(0.3),
  recency_halflife: z.number().positive().default(3600),
  displacement_threshold: share.default(0.15),
  cross_memory_recent_limit: z.int().min(0).max(1000).default(50),
  feedback_strengthen_rate: share.default(0.1),
  feedback_align_strengthen: share.default(0.5),
  feedback_align_weaken: share.default(0.2),
};

/** Links, spreading, Feedback and importance. docs/learning.md describes the keys. */
export const learningKeys = {
  ...storageKeys,
  importance_mode: z.enum(["composite", "dynamic_priority"]).default("composite"),
  importance_alpha: z.number().min(0).max(10).default(1),
  importance_beta: z.number().min(0).max(10).default(0.02),
  edge_weight_default: share.default(0.5),
  edge_weight_min: share.default(0.01),
  edge_weight_max: share.default(1),
  edge_decay_rate: share.default(0.02),
  edge_reinforce_amount: share.default(0.1),
  feedback_weaken_rate: share.default(0.05),
  node_merge_similarity: z
    .never({
      error:
        "has no meaning here, since a node is a whole memory. signal_quality.dedup.similarity_threshold decides what is a duplicate",
    })
    .optional(),
};

const schema = z.object(learningKeys);

type Settings = z.output<typeof schema> & { readonly provider_tier: string };

const DEFAULTS: Readonly<Record<string, unknown>> = schema.parse({});

function changedAmong(config: Settings, keys: readonly string[]): string[] {
  return Object.entries(config)
    .filter(([key, value]) => keys.includes(key) && value !== DEFAULTS[key])
    .map(([key]) => key);
}

/** Refuses values that contradict each other, and changes that would have no effect. */
export function checkLearning(config: Settings, context: z.RefinementCtx): void {
  const refuse = (key: string, message: string): void =>
    context.addIssue({ code: "custom", path: [key], message });
  const { edge_weight_min: min, edge_weight_default: initial, edge_weight_max: max } = config;
  if (initial < min || initial > max) {
    refuse("edge_weight_default", "must be from edge_weight_min to edge_weight_max");
  }
  if (config.feedback_align_weaken > config.feedback_align_strengthen) {
    refuse("feedback_align_weaken", "must be at most feedback_align_strengthen");
  }
  if (config.importance_mode !== "composite") {
    for (const key of changedAmong(config, ["importance_alpha", "importance_beta"])) {
      refuse(key, `has no effect while importance_mode is ${config.importance_mode}`);
    }
  }
  if (config.provider_tier === "engine") {
    for (const key of changedAmong(config, Object.keys(storageKeys))) {
      refuse(key, "has no effect while provider_tier is engine");
    }
  }
}
