import { setImmediate as yieldToEventLoop } from "node:timers/promises";
import { create } from "@bufbuild/protobuf";
import { timestampFromMs } from "@bufbuild/protobuf/wkt";
import {
  type BankHealth,
  BankHealthSchema,
  type GetBankHealthRequest,
  type GetBankHealthResponse,
  GetBankHealthResponseSchema,
  type ListBankHealthRequest,
  type ListBankHealthResponse,
  ListBankHealthResponseSchema,
} from "../../../gen/astrocyte/v1/analytics_pb.js";
import { assessBank, findMeasurements, type Measurements } from "../../analytics/assess-bank.js";
import { findIssues } from "../../analytics/health-issues.js";
import { metricsOf, scoreOf, statusOf } from "../../analytics/health-score.js";
import { storeReport } from "../../analytics/store-reports.js";
import { loadTrend } from "../../analytics/trends.js";
import { loadBanks } from "../../ledger/banks.js";
import type { BankRow } from "../../ledger/schema.js";
import type { Call } from "../../memory/use-cases.js";
import { checkAmount } from "../../memory/validation/fields.js";
import type { AdminDependencies } from "../dependencies.js";
import { checkPaging } from "../paging.js";
import { findVerdict, toNoisyAgent } from "./noisy-agent.js";
import { prepareAnalytics, prepareBank } from "./prepare.js";

/** So that a full page of banks with their trends stays within a client's 4 MiB. */
const MAX_TREND_DAYS = 31;

interface View {
  readonly isFresh: boolean;
  readonly trendDays: number;
  readonly signal: AbortSignal;
}

function checkView(
  { config }: AdminDependencies,
  request: Pick<GetBankHealthRequest, "fresh" | "trendDays">,
  { signal }: Call,
): View {
  const asked = checkAmount(request.trendDays, "trend_days", MAX_TREND_DAYS) ?? 0;
  const trendDays = Math.min(asked, config.analytics.trends_retention_days);
  return { isFresh: request.fresh, trendDays, signal };
}

async function measure(
  dependencies: AdminDependencies,
  bank: BankRow,
  { isFresh, signal }: View,
): Promise<Measurements> {
  const { ledger } = dependencies;
  const stored = isFresh ? undefined : await findMeasurements(ledger, bank.id);
  if (stored !== undefined) {
    return stored;
  }
  const draft = await assessBank(dependencies, bank, signal);
  // Otherwise a first look at a new bank would freeze its figures until the next scheduled check.
  if (isFresh) {
    await ledger.write((session) => storeReport(session, draft));
  }
  return draft.body;
}

async function healthOf(
  dependencies: AdminDependencies,
  bank: BankRow,
  view: View,
): Promise<BankHealth> {
  const { trendDays } = view;
  const measurements = await measure(dependencies, bank, view);
  const verdict = await dependencies.ledger.read((session) =>
    findVerdict(session, dependencies, bank),
  );
  const score = scoreOf(measurements);
  return create(BankHealthSchema, {
    bankId: bank.id,
    score,
    status: statusOf(score),
    issues: findIssues(measurements, verdict),
    metrics: metricsOf(measurements),
    assessedAt: timestampFromMs(measurements.assessedAt),
    noisyAgent: verdict && toNoisyAgent(verdict),
    trend: trendDays === 0 ? [] : await loadTrend(dependencies, bank.id, trendDays, "daily"),
  });
}

export async function getBankHealth(
  dependencies: AdminDependencies,
  request: GetBankHealthRequest,
  call: Call,
): Promise<GetBankHealthResponse> {
  const view = checkView(dependencies, request, call);
  const bank = await prepareBank(dependencies, request);
  return create(GetBankHealthResponseSchema, { health: await healthOf(dependencies, bank, view) });
}

export async function listBankHealth(
  dependencies: AdminDependencies,
  request: ListBankHealthRequest,
  call: Call,
): Promise<ListBankHealthResponse> {
  const view = checkView(dependencies, request, call);
  const { after, limit, cut } = checkPaging(request, "health");
  await prepareAnalytics(dependencies);
  const rows = await dependencies.ledger.read((session) => loadBanks(session, after, limit));
  const { entries, nextPageToken } = cut(rows, (row) => row.id);
  const banks: BankHealth[] = [];
  for (const bank of entries) {
    banks.push(await healthOf(dependencies, bank, view));
    await yieldToEventLoop();
    call.signal.throwIfAborted();
  }
  return create(ListBankHealthResponseSchema, { banks, nextPageToken });
}
