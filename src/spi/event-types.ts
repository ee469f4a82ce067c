type Nothing = Record<string, never>;

/** A memory's version. With `include_content`, delivery adds its text as `content`. */
type Stored = { memory_id: string; version: number; content_length: number };

type Removed = { deleted_count: number; archived_count: number; memory_ids: string[] };

/**
 * The `data` of each type of event. An event outlives a forget, so it holds ids, counts and the
 * service's own words: no text, tag, metadata, reason or hash that comes from a caller.
 */
export interface EventData {
  on_retain: Stored;
  on_update: Stored;
  on_forget: Removed;
  on_ttl_expiry: Removed;
  on_restore: { restored_count: number; memory_ids: string[] };
  on_memory_derived: Stored & { source_ids: string[] };
  on_consolidation: { observation_count: number; memory_ids: string[] };
  on_dedup_detected: { memory_id: string; duplicate_of: string; stored: boolean };
  on_pii_detected: { pii_types: string[]; action: string; memory_id?: string };
  on_bank_created: Nothing;
  on_bank_deleted: Nothing;
  on_legal_hold: { hold_id: string; action: "set" | "released" };
  /** The default name. A bank's `alert_hook` replaces it. */
  on_noisy_agent_detected: { action: string; signals: string[] };
  on_export: { memory_count: number };
  /** `errors` counts the lines that were refused. */
  on_import: { imported: number; skipped: number; errors: number };
  on_recall: { query_length: number; result_count: number };
  on_reflect: { query_length: number; answer_length: number; bank_count: number };
  on_rate_limited: { operation: string; reason: string; refused_count: number };
  on_circuit_breaker_open: { provider: string };
  on_circuit_breaker_close: { provider: string };
}

export type EventType = keyof EventData;

/** An event that has yet to be given its id and its place. */
export type NewEvent = {
  [Type in EventType]: {
    readonly type: Type;
    readonly data: EventData[Type];
    /** The type that it is published under, where the operator chooses that. */
    readonly name?: string;
  };
}[EventType];

/** No transaction carries these. They are written behind the reply, and only when asked for. */
export const OPTIONAL_EVENT_TYPES = [
  "on_recall",
  "on_reflect",
  "on_rate_limited",
  "on_circuit_breaker_open",
  "on_circuit_breaker_close",
] as const satisfies readonly EventType[];

export const EVENT_TYPES = [
  "on_retain",
  "on_update",
  "on_forget",
  "on_ttl_expiry",
  "on_restore",
  "on_memory_derived",
  "on_consolidation",
  "on_dedup_detected",
  "on_pii_detected",
  "on_bank_created",
  "on_bank_deleted",
  "on_legal_hold",
  "on_noisy_agent_detected",
  "on_export",
  "on_import",
  ...OPTIONAL_EVENT_TYPES,
] as const satisfies readonly EventType[];
