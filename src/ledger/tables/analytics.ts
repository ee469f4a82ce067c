/** What callers did in a bank over some time. */
export interface Activity {
  /** Items, duplicates included. */
  retains: number;
  duplicates: number;
  characters: number;
  recalls: number;
  /** Recalls with a hit, and the sum of their best scores. */
  hits: number;
  top_scores: number;
  reflects: number;
  answers: number;
}

export interface ActivityRow extends Activity {
  bank_id: string;
  /** An hour or a day. Each operation is counted in one row of each length. */
  span_ms: number;
  starts_at: number;
}

/** How far one process has come in writing its operations, so that a retry counts none twice. */
export interface ActivityWriterRow {
  id: string;
  last_sequence: number;
  written_at: number;
}

export interface ReportRow {
  bank_id: string;
  /** A `utilization` report names tags, so any erasure in its bank deletes it. */
  kind: "health" | "utilization";
  made_at: number;
  memory_count: number;
  /** JSON. */
  body: string;
}

export interface ErasureCountRow {
  bank_id: string;
  /** How many times anything was erased, and how many whole memories were. */
  erasures: number;
  memories: number;
}

export interface TrafficRow {
  bank_id: string;
  /** JSON: the counts by which the bank's latest calls are judged. */
  body: string;
}

/** A bank that has been found noisy. */
export interface NoisyBankRow {
  bank_id: string;
  action: "warn" | "throttle" | "pause";
  /** JSON. */
  signals: string;
  detected_at: number;
  /** Null for a pause. */
  ends_at: number | null;
  /** The items that a throttle has been offered, on all replicas. */
  offered: number;
}

export interface AnalyticsTables {
  activity: ActivityRow;
  activity_writers: ActivityWriterRow;
  reports: ReportRow;
  erasure_counts: ErasureCountRow;
  recent_traffic: TrafficRow;
  noisy_banks: NoisyBankRow;
}
