import { createHash } from "node:crypto";
import type { AuditRow } from "../tables/governance.js";

/** Links a record to the one before it, whose hash is empty for the first. Stored: keep it stable. */
export function hashRecord(previousHash: string, record: Omit<AuditRow, "hash">): string {
  const fields = [
    previousHash,
    record.chain,
    record.sequence,
    record.type,
    record.bank_id,
    record.actor,
    record.on_behalf_of,
    record.request_id,
    record.occurred_at,
    record.memory_ids,
    record.details,
  ];
  return createHash("sha256").update(JSON.stringify(fields)).digest("hex");
}
