import { create, type MessageInitShape } from "@bufbuild/protobuf";
import { timestampFromMs } from "@bufbuild/protobuf/wkt";
import {
  type DerivationSchema,
  type ListDerivationsRequest,
  type ListDerivationsResponse,
  ListDerivationsResponseSchema,
  type ListLlmUsageRequest,
  type ListLlmUsageResponse,
  ListLlmUsageResponseSchema,
} from "../../../gen/astrocyte/v1/derivation_pb.js";
import { loadUnfinishedJobs } from "../../ledger/derivation/job-backlog.js";
import { loadLlmUsage } from "../../ledger/derivation/llm-usage.js";
import type { DerivationJobRow } from "../../ledger/tables/derivation.js";
import { checkAmount, checkBankId } from "../../memory/validation/fields.js";
import { dayOf, formatDay } from "../../text/calendar.js";
import type { AdminDependencies } from "../dependencies.js";
import { checkPaging } from "../paging.js";

const DEFAULT_DAYS = 30;

/** A century. */
const MAX_DAYS = 36_500;

const MAX_UINT32 = 2 ** 32 - 1;

/** Joins the parts of a page token. No id holds it, and a shell takes it as it is. */
const KEY_SEPARATOR = ",";

function toDerivation(
  job: DerivationJobRow,
  now: number,
): MessageInitShape<typeof DerivationSchema> {
  const isRunning = job.claim_id !== "" && job.available_at > now;
  const state = isRunning ? "running" : job.state;
  return {
    bankId: job.bank_id,
    memoryId: job.memory_id,
    kind: job.kind,
    state,
    attempts: job.attempts,
    problem: job.problem,
    nextAttemptAt: state === "pending" ? timestampFromMs(job.available_at) : undefined,
  };
}

export async function listDerivations(
  { ledger, now }: AdminDependencies,
  request: ListDerivationsRequest,
): Promise<ListDerivationsResponse> {
  const bankId = request.bankId && checkBankId(request.bankId);
  const { failedOnly } = request;
  const { after, limit, cut } = checkPaging(request, "derivations", bankId, failedOnly);
  const page = { bankId, failedOnly, after: after.split(KEY_SEPARATOR), limit };
  const { entries, nextPageToken } = cut(
    await ledger.read((session) => loadUnfinishedJobs(session, page)),
    (job) => [job.bank_id, job.version_id, job.kind].join(KEY_SEPARATOR),
  );
  const derivations = entries.map((job) => toDerivation(job, now()));
  return create(ListDerivationsResponseSchema, { derivations, nextPageToken });
}

export async function listLlmUsage(
  { ledger, now }: AdminDependencies,
  request: ListLlmUsageRequest,
): Promise<ListLlmUsageResponse> {
  const bankId = request.bankId && checkBankId(request.bankId);
  const days = checkAmount(request.days, "days", MAX_DAYS) ?? DEFAULT_DAYS;
  const { after, limit, cut } = checkPaging(request, "llm usage", bankId, days);
  const firstDay = formatDay(dayOf(now(), "") - days + 1);
  const page = { bankId, firstDay, after: after.split(KEY_SEPARATOR), limit };
  const { entries, nextPageToken } = cut(
    await ledger.read((session) => loadLlmUsage(session, page)),
    (row) => [row.day, row.bank_id, row.purpose].join(KEY_SEPARATOR),
  );
  const usage = entries.map((row) => ({
    day: row.day,
    bankId: row.bank_id,
    purpose: row.purpose,
    calls: row.calls,
    inputTokens: Math.min(row.input_tokens, MAX_UINT32),
    outputTokens: Math.min(row.output_tokens, MAX_UINT32),
    droppedCount: row.dropped,
  }));
  return create(ListLlmUsageResponseSchema, { usage, nextPageToken });
}
