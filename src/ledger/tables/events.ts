/** Each bank's stream of events, and how far its consumers have got. */
export interface EventTables {
  event_streams: EventStreamRow;
  events: EventRow;
  event_consumers: EventConsumerRow;
  event_cursors: EventCursorRow;
}

/** It outlives its bank, so that no sequence is used twice. */
export interface EventStreamRow {
  /** Empty for the service's own stream. */
  bank_id: string;
  last_sequence: number;
  /** The events up to this one are gone. */
  pruned_sequence: number;
  /** The bank's latest `on_bank_deleted`, or 0. */
  deleted_sequence: number;
  /** The time of the oldest event, 0 while a deleted bank's events remain, or null with none. */
  oldest_at: number | null;
}

export interface EventRow {
  bank_id: string;
  /** Counts from 1 within the bank, with no gaps. */
  sequence: number;
  id: string;
  type: string;
  occurred_at: number;
  principal: string;
  request_id: string;
  trace_id: string;
  /** JSON. */
  data: string;
}

export interface EventConsumerRow {
  name: string;
  /** A JSON array, empty for all but the optional ones. */
  types: string;
  /** When a replica last had it in its configuration. */
  seen_at: number;
  /** The events that it will never get, because they were skipped or grew too old. */
  dropped_count: number;
}

/** A consumer's place in one stream. It exists only while the consumer is behind. */
export interface EventCursorRow {
  consumer: string;
  bank_id: string;
  delivered_sequence: number;
  /** The latest event that the consumer may want. */
  wanted_sequence: number;
  /** The time of the event that has waited longest. */
  waiting_since: number;
  /** Until then the cursor is leased to a worker, or waits for its retry. */
  due_at: number;
  /** Names that lease, or is empty. */
  lease_id: string;
  /** The failures since it last moved. */
  attempts: number;
  last_error: string;
}
