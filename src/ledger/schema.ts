import type { Generated } from "kysely";
import type { AnalyticsTables } from "./tables/analytics.js";
import type { ApiKeyTables } from "./tables/api-keys.js";
import type { DerivationTables } from "./tables/derivation.js";
import type { EventTables } from "./tables/events.js";
import type { GovernanceTables } from "./tables/governance.js";
import type { GrantTables } from "./tables/grants.js";
import type { IngestTables } from "./tables/ingest.js";
import type { LearningTables } from "./tables/learning.js";
import type { LimitTables } from "./tables/limits.js";

/** The ledger's tables as the migrations leave them. Times are Unix milliseconds. */
export interface Schema
  extends AnalyticsTables,
    ApiKeyTables,
    DerivationTables,
    EventTables,
    GrantTables,
    IngestTables,
    LearningTables,
    LimitTables,
    GovernanceTables {
  banks: BankRow;
  memories: MemoryRow;
  embeddings: EmbeddingRow;
  terms: TermRow;
  memory_usage: UsageRow;
  recalls: RecallRow;
  idempotency_keys: IdempotencyRow;
  outbox: OutboxRow;
  changes: ChangeRow;
  index_states: IndexStateRow;
  ledger_identity: { id: string };
}

export interface BankRow {
  id: string;
  created_at: number;
  /** Never goes back, so that versions are in order even when clocks are not. */
  written_at: number;
  last_sequence: number;
  /** Of current versions. */
  memory_count: number;
  term_count: number;
  latest_said_at: number | null;
  /** The principal that created it, or empty. */
  owner: string;
  /** JSON: the policy settings given at run time. */
  settings: string;
}

/** One version of a memory. Only `valid_until`, `category` and `revision` ever change. */
export interface MemoryRow {
  bank_id: string;
  /** The version's id, which the indexes use. The first version's is the memory's own. */
  id: string;
  memory_id: string;
  version: number;
  /** The order of writes within the bank. */
  sequence: number;
  /** Counts changes to this row, so that an indexer can tell that it has missed one. */
  revision: number;
  valid_from: number;
  valid_until: number;
  said_at: number;
  occurred_at: number | null;
  time_zone: string;
  session_id: string;
  turn: number;
  document_id: string;
  source: string;
  content_type: string;
  fact_type: string;
  category: string;
  importance: number;
  fingerprint: string;
  speaker: string;
  term_count: number;
  /** JSON. */
  tags: string;
  metadata: string;
  metadata_tokens: string;
  dates: string;
  links: string;
  /** The ids of the memories that an LLM derived it from. */
  derived_from: string;
  /** Separated by spaces. */
  terms: string;
  text: string;
}

export interface EmbeddingRow {
  bank_id: string;
  version_id: string;
  model: string;
  /** JSON: the start and end of each chunk in the text. */
  spans: string;
  /** One unit vector for each chunk, as little-endian 32-bit floats. */
  vectors: Uint8Array;
  /** For each chunk, a little-endian 32-bit length and that many bytes of its tokens' signs. */
  signs: Uint8Array | null;
}

export interface TermRow {
  bank_id: string;
  term: string;
  /** How many current memories hold the term. */
  memory_count: number;
}

export interface UsageRow {
  bank_id: string;
  memory_id: string;
  recall_count: number;
  last_recalled_at: number | null;
  /** Helpful verdicts less unhelpful ones. */
  feedback: number;
}

export interface RecallRow {
  bank_id: string;
  id: string;
  created_at: number;
  /** JSON. */
  memory_ids: string;
  feedback_at: number | null;
  /** JSON. Null in the engine tier, and once a memory that the recall returned is erased. */
  cue: string | null;
}

export interface IdempotencyRow {
  bank_id: string;
  key_digest: string;
  created_at: number;
  /** Emptied when the memory is forgotten, since a digest can confirm a guess at its text. */
  item_digest: string;
  memory_id: string;
  deduplicated: number;
}

/** A note that an index may be out of step for one version. It holds no text. */
export interface OutboxRow {
  id: Generated<number>;
  target: string;
  bank_id: string;
  version_id: string;
  queued_at: number;
  /** Until then the row is leased to a worker, or waits for its retry. */
  available_at: number;
  attempts: number;
  /** 1 once the write that made it has replied without it. */
  overdue: number;
}

/** Kept only in a shared ledger, and for a day. */
export interface ChangeRow {
  id: Generated<number>;
  bank_id: string;
  version_id: string;
  created_at: number;
}

export interface IndexStateRow {
  target: string;
  /** The identity of the store's contents and, for vectors, of the model. */
  location: string;
  /** Rises each time that the index has to be rebuilt. */
  rebuild_wanted: number;
  /** The last `rebuild_wanted` whose work has all been queued. */
  rebuild_queued: number;
  /** Until then one replica is queueing it. */
  leased_until: number;
}
