import { create } from "@bufbuild/protobuf";
import { Command } from "commander";
import { AdminService } from "../../../gen/astrocyte/v1/admin_service_pb.js";
import {
  BankHealthSchema,
  GetQualityTrendsResponseSchema,
  UtilizationReportSchema,
} from "../../../gen/astrocyte/v1/analytics_pb.js";
import { MAX_RETENTION_DAYS } from "../../config/sections/analytics.js";
import { addConnectionOptions, type ConnectionOptions, withServiceClient } from "../connection.js";
import { wholeNumberParser } from "../options/flag-values.js";
import { formatHealth, formatTrends, formatUtilization } from "../output/bank-health.js";
import { print, printJson, toPrintedJson } from "../output/terminal.js";

interface HealthOptions extends ConnectionOptions {
  readonly json?: boolean;
  readonly days?: number;
  readonly granularity?: string;
  readonly utilization?: boolean;
}

function showHealth(bankId: string, options: HealthOptions): Promise<void> {
  const { days: periodDays, granularity } = options;
  const request = { bankId, fresh: true };
  return withServiceClient(AdminService, options, async (admin) => {
    const trends = await admin.getQualityTrends({ bankId, periodDays, granularity });
    const { health = create(BankHealthSchema) } = await admin.getBankHealth(request);
    const { report } = options.utilization ? await admin.getUtilizationReport(request) : {};
    if (options.json) {
      printJson({
        health: toPrintedJson(BankHealthSchema, health),
        trends: toPrintedJson(GetQualityTrendsResponseSchema, trends),
        utilization: report && toPrintedJson(UtilizationReportSchema, report),
      });
    } else {
      const usage = report === undefined ? [] : [formatUtilization(report)];
      print([formatHealth(health), formatTrends(trends.dataPoints), ...usage].join("\n\n"));
    }
  });
}

/** `astrocyte health`: assesses one bank. */
export function createHealthCommand(): Command {
  const command = new Command("health")
    .description("Assess a bank now, and show its issues and trends")
    .argument("<bank>")
    .option("--days <n>", "days of trends (default: 30)", wholeNumberParser(1, MAX_RETENTION_DAYS))
    .option("--granularity <step>", "hourly, daily (the default) or weekly")
    .option("--utilization", "add which memories are used, with their text")
    .option("--json", "print the responses as JSON")
    .action(showHealth);
  return addConnectionOptions(command);
}
