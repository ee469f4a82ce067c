import type { Generated } from "kysely";

/** The audit log, legal holds, the archive and schedules. */
export interface GovernanceTables {
  audit_records: AuditRow & { id: Generated<number> };
  audit_heads: AuditHeadRow;
  holds: HoldRow;
  archive: ArchiveRow;
  schedules: ScheduleRow;
}

/** Never changed or deleted. */
export interface AuditRow {
  /** A bank's id, or empty for the service's chain. */
  chain: string;
  /** Counts from 1 within the chain, with no gaps. */
  sequence: number;
  type: string;
  bank_id: string;
  actor: string;
  on_behalf_of: string;
  request_id: string;
  occurred_at: number;
  /** JSON. */
  memory_ids: string;
  details: string;
  /** Of all the above, and of the previous record's hash. */
  hash: string;
}

/** A chain's last record. A trigger moves it with each insert. */
export interface AuditHeadRow {
  chain: string;
  sequence: number;
  hash: string;
}

export interface HoldRow {
  bank_id: string;
  hold_id: string;
  reason: string;
  set_at: number;
  set_by: string;
}

/** A memory with no current version. Its last version ended when it was archived. */
export interface ArchiveRow {
  bank_id: string;
  memory_id: string;
  version_id: string;
}

export interface ScheduleRow {
  name: string;
  cron: string;
  next_run_at: number;
  /** Names the run that has begun and not ended, or is empty. */
  run_id: string;
  /** After this, another replica takes that run over. */
  leased_until: number;
  last_run_at: number | null;
  last_outcome: string;
  last_error: string;
}
