import { create } from "@bufbuild/protobuf";
import { timestampFromMs } from "@bufbuild/protobuf/wkt";
import {
  type GetUtilizationReportRequest,
  type GetUtilizationReportResponse,
  GetUtilizationReportResponseSchema,
} from "../../../gen/astrocyte/v1/analytics_pb.js";
import { ACTIVE_MS } from "../../analytics/census.js";
import { storeReport } from "../../analytics/store-reports.js";
import { measureUtilization, type Utilization } from "../../analytics/utilization.js";
import { loadExcerpts } from "../../ledger/analytics/census-rows.js";
import { findReport } from "../../ledger/analytics/reports.js";
import type { BankRow } from "../../ledger/schema.js";
import type { Call } from "../../memory/use-cases.js";
import type { AdminDependencies } from "../dependencies.js";
import { prepareBank } from "./prepare.js";

const EXCERPT_CHARACTERS = 100;

async function measure(
  dependencies: AdminDependencies,
  bank: BankRow,
  isFresh: boolean,
  signal: AbortSignal,
): Promise<Utilization> {
  const { ledger } = dependencies;
  const stored = await ledger.read((session) => findReport(session, bank.id, "utilization"));
  if (stored !== undefined && !isFresh) {
    return JSON.parse(stored.body);
  }
  const draft = await measureUtilization(dependencies, bank, signal);
  if (isFresh) {
    await ledger.write((session) => storeReport(session, draft));
  }
  return draft.body;
}

function toDistribution(tallies: Utilization["tags"]): Record<string, number> {
  return Object.fromEntries(tallies.map(({ name, count }) => [name, count]));
}

export async function getUtilizationReport(
  dependencies: AdminDependencies,
  request: GetUtilizationReportRequest,
  call: Call,
): Promise<GetUtilizationReportResponse> {
  const bank = await prepareBank(dependencies, request);
  const utilization = await measure(dependencies, bank, request.fresh, call.signal);
  const { census, madeAt } = utilization;
  const memoryIds = utilization.topRecalled.map(({ name }) => name);
  const excerpts = await dependencies.ledger.read((session) =>
    loadExcerpts(session, bank.id, memoryIds, EXCERPT_CHARACTERS),
  );
  const topRecalled = utilization.topRecalled
    .filter(({ name }) => excerpts.has(name))
    .map(({ name, count, lastRecalledAt }) => ({
      memoryId: name,
      text: excerpts.get(name),
      recallCount: count,
      lastRecalledAt: timestampFromMs(lastRecalledAt),
    }));
  return create(GetUtilizationReportResponseSchema, {
    report: {
      bankId: bank.id,
      totalMemories: census.total,
      activeMemories: census.active,
      staleMemories: census.total - census.active,
      neverRecalled: census.neverRecalled,
      orphanedEntities: census.orphanedEntities,
      topRecalled,
      factTypeDistribution: toDistribution(utilization.factTypes),
      tagDistribution: toDistribution(utilization.tags),
      storageEstimateBytes: utilization.bytes,
      period: { start: timestampFromMs(madeAt - ACTIVE_MS), end: timestampFromMs(madeAt) },
    },
  });
}
