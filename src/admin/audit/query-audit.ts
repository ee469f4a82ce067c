import { create } from "@bufbuild/protobuf";
import { timestampFromMs } from "@bufbuild/protobuf/wkt";
import {
  type AuditRecord,
  AuditRecordSchema,
  type QueryAuditRequest,
  type QueryAuditResponse,
  QueryAuditResponseSchema,
} from "../../../gen/astrocyte/v1/audit_pb.js";
import { invalidField } from "../../errors/service-error.js";
import { type AuditFilter, loadAuditPage } from "../../ledger/audit/query-audit.js";
import type { Ledger } from "../../ledger/ledger.js";
import type { AuditRow } from "../../ledger/tables/governance.js";
import { LIMITS } from "../../memory/limits.js";
import { checkBankId, checkText, checkTime } from "../../memory/validation/fields.js";
import { checkPaging } from "../paging.js";

function checkFilter(request: QueryAuditRequest): AuditFilter {
  const hasHistory = request.historyOf !== "";
  if (hasHistory && request.bankId !== "") {
    throw invalidField("history_of", "cannot be set together with bank_id");
  }
  const from = checkTime(request.startTime, "start_time");
  const to = checkTime(request.endTime, "end_time");
  if (from !== undefined && to !== undefined && to < from) {
    throw invalidField("end_time", "cannot be before start_time");
  }
  const name = request.historyOf || request.bankId;
  return {
    bankId: name === "" ? undefined : checkBankId(name, hasHistory ? "history_of" : "bank_id"),
    hasHistory,
    actor: checkText(request.actor, "actor", LIMITS.referenceBytes) || undefined,
    type: checkText(request.eventType, "event_type") || undefined,
    from,
    to,
  };
}

function toRecord(row: AuditRow): AuditRecord {
  return create(AuditRecordSchema, {
    eventType: row.type,
    bankId: row.bank_id,
    actor: row.actor,
    onBehalfOf: row.on_behalf_of,
    requestId: row.request_id,
    occurredAt: timestampFromMs(row.occurred_at),
    memoryIds: JSON.parse(row.memory_ids),
    details: JSON.parse(row.details),
    chain: row.chain,
    sequence: BigInt(row.sequence),
    hash: row.hash,
  });
}

/** Reads one page of the audit log. Records that are added meanwhile do not shift later pages. */
export async function queryAudit(
  ledger: Ledger,
  request: QueryAuditRequest,
): Promise<QueryAuditResponse> {
  const filter = checkFilter(request);
  const paging = checkPaging(request, "audit", filter);
  const before = paging.after === "" ? Number.MAX_SAFE_INTEGER : Number(paging.after);
  if (!Number.isSafeInteger(before)) {
    throw invalidField("page_token", "does not come from this listing");
  }
  const page = { before, limit: paging.limit };
  const rows = await ledger.read((session) => loadAuditPage(session, filter, page));
  const { entries, nextPageToken } = paging.cut(rows, (row) => String(row.id));
  return create(QueryAuditResponseSchema, { records: entries.map(toRecord), nextPageToken });
}
