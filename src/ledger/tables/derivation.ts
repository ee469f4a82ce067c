/** The work that an LLM does in the background, in the order in which it follows a retain. */
export const DERIVATION_KINDS = ["extract", "supersede", "consolidate"] as const;

export type DerivationKind = (typeof DERIVATION_KINDS)[number];

/** What an LLM is to derive, what it has derived, and what that cost. No row holds memory text. */
export interface DerivationTables {
  derivation_jobs: DerivationJobRow;
  lineage: LineageRow;
  successors: SuccessorRow;
  llm_usage: LlmUsageRow;
}

/** One kind of work on one version. It stays once it is done, so that it is not queued again. */
export interface DerivationJobRow {
  bank_id: string;
  version_id: string;
  kind: DerivationKind;
  memory_id: string;
  state: "pending" | "failed" | "done";
  /** Until then it is leased to a worker, or waits. */
  available_at: number;
  /** Names the latest claim, which alone may settle the job. Empty once it has. */
  claim_id: string;
  /** Those that failed, and the one under way, so that a worker's death counts too. */
  attempts: number;
  /** Why it failed or waits. */
  problem: string;
  /** How much of a long text has been read, in UTF-16 code units. */
  read_length: number;
  /** The most tokens in a piece, once a larger one has proved too much for the model. Else 0. */
  piece_tokens: number;
}

/** A version that a derived memory rests on, directly or through a fact. */
export interface LineageRow {
  bank_id: string;
  source_version_id: string;
  /** A derived memory has one version, so this is the id of both. */
  derived_id: string;
}

/** A version that a later fact has outdated, for as long as that fact is current. */
export interface SuccessorRow {
  bank_id: string;
  version_id: string;
  successor_id: string;
}

/** It outlives the bank, as a bill does. */
export interface LlmUsageRow {
  /** YYYY-MM-DD, in UTC. */
  day: string;
  bank_id: string;
  purpose: DerivationKind | "reflect";
  calls: number;
  input_tokens: number;
  output_tokens: number;
  /** Facts and observations that the model wrote and the server would not store. */
  dropped: number;
}
