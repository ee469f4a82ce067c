import type { Author } from "./caller.js";

type Nothing = Record<string, never>;

/** A memory's version. With `include_content`, delivery adds its text as `content`. */
type Stored = { memory_id: string; version: number; content_length: number };

/**
 * The `data` of each type of event. An event outlives a forget, so it holds ids, counts and the
 * service's own words: no text, tag, metadata, reason or hash that comes from a caller.
 */
export interface EventData {
  on_retain: Stored;
  on_update: Stored;
  on_forget: { deleted_count: number; archived_count: 0; memory_ids: string[] };
  on_ttl_expiry: { action: "archive" | "delete"; memory_count: number; memory_ids: string[] };
  on_restore: { restored_count: number; memory_ids: string[] };
  on_memory_derived: Stored & { source_ids: string[] };
  on_consolidation: { observation_count: number; source_fact_count: number; memory_ids: string[] };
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
  on_recall: { query_length: number; result_count: number; top_score: number; latency_ms: number };
  on_reflect: {
    query_length: number;
    answer_length: number;
    bank_count: number;
    source_count: number;
  };
  on_rate_limited: {
    operation: string;
    limit_name: string;
    limit: number;
    retry_after: number;
    refused_count: number;
  };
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

const STORED = ["memory_id", "version", "content_length"] as const;

/** The keys of each type's `data`, which templates are checked against. */
export const EVENT_FIELDS: { readonly [Type in EventType]: readonly (keyof EventData[Type])[] } = {
  on_retain: STORED,
  on_update: STORED,
  on_forget: ["deleted_count", "archived_count", "memory_ids"],
  on_ttl_expiry: ["action", "memory_count", "memory_ids"],
  on_restore: ["restored_count", "memory_ids"],
  on_memory_derived: [...STORED, "source_ids"],
  on_consolidation: ["observation_count", "source_fact_count", "memory_ids"],
  on_dedup_detected: ["memory_id", "duplicate_of", "stored"],
  on_pii_detected: ["pii_types", "action", "memory_id"],
  on_bank_created: [],
  on_bank_deleted: [],
  on_legal_hold: ["hold_id", "action"],
  on_noisy_agent_detected: ["action", "signals"],
  on_export: ["memory_count"],
  on_import: ["imported", "skipped", "errors"],
  on_recall: ["query_length", "result_count", "top_score", "latency_ms"],
  on_reflect: ["query_length", "answer_length", "bank_count", "source_count"],
  on_rate_limited: ["operation", "limit_name", "limit", "retry_after", "refused_count"],
  on_circuit_breaker_open: ["provider"],
  on_circuit_breaker_close: ["provider"],
};

export function isEventType(name: string): name is EventType {
  return Object.hasOwn(EVENT_FIELDS, name);
}

export const EVENT_TYPES: readonly EventType[] = Object.keys(EVENT_FIELDS).filter(isEventType);

/** The types that `include_content` adds a text to. */
export const CONTENT_EVENT_TYPES: readonly string[] = [
  "on_retain",
  "on_update",
  "on_memory_derived",
];

/** Whether a list of types takes one. An empty list takes all but the optional ones. */
export function takesType(types: readonly string[], type: string): boolean {
  return types.length === 0
    ? !OPTIONAL_EVENT_TYPES.some((optional) => optional === type)
    : types.includes(type);
}

/** Records an event that no transaction carries, if anyone wants it. It returns at once. */
export type NoteEvent = (bankId: string, event: NewEvent, author: Author) => void;
