import type { AdminDependencies } from "../dependencies.js";
import type { AdminUseCases } from "../use-cases.js";
import { getBankHealth, listBankHealth } from "./bank-health.js";
import { resumeBank } from "./noisy-agent.js";
import { getQualityTrends } from "./quality-trends.js";
import { getUtilizationReport } from "./utilization-report.js";

type AnalyticsUseCases = Pick<
  AdminUseCases,
  "getBankHealth" | "listBankHealth" | "getUtilizationReport" | "getQualityTrends" | "resumeBank"
>;

export function createAnalyticsUseCases(dependencies: AdminDependencies): AnalyticsUseCases {
  return {
    getBankHealth: (request, call) => getBankHealth(dependencies, request, call),
    listBankHealth: (request, call) => listBankHealth(dependencies, request, call),
    getUtilizationReport: (request, call) => getUtilizationReport(dependencies, request, call),
    getQualityTrends: (request) => getQualityTrends(dependencies, request),
    resumeBank: (request, call) => resumeBank(dependencies, request, call),
  };
}
