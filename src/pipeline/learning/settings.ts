/** The keys of astrocyte.yaml that govern learning. docs/learning.md describes them. */
export interface LearningSettings {
  readonly importance_mode: "composite" | "dynamic_priority";
  readonly importance_alpha: number;
  readonly importance_beta: number;
  readonly displacement_threshold: number;
  readonly cross_memory_recent_limit: number;
  readonly edge_weight_default: number;
  readonly edge_weight_min: number;
  readonly edge_weight_max: number;
  readonly edge_decay_rate: number;
  readonly edge_reinforce_amount: number;
  readonly feedback_strengthen_rate: number;
  readonly feedback_weaken_rate: number;
  readonly feedback_align_strengthen: number;
  readonly feedback_align_weaken: number;
  readonly recall_seed_top_k: number;
  readonly recall_max_depth: number;
  readonly recall_bfs_max_branch: number;
  readonly recall_bfs_max_paths: number;
  readonly recall_max_paths: number;
  readonly recency_weight: number;
  readonly recency_halflife: number;
}

/** Where and when something is learnt or used. */
export interface LearningScope {
  readonly bankId: string;
  readonly settings: LearningSettings;
  readonly now: number;
}
