import type { RecallLog } from "../jobs/recall-log.js";
import type { ScheduledJob } from "../jobs/run-schedules.js";
import { loadLargestHealthReports } from "../ledger/analytics/reports.js";
import type { ReportRow } from "../ledger/tables/analytics.js";
import type { OperationListener } from "../memory/operation-report.js";
import { type ActivityLogOptions, createActivityLog } from "./activity-log.js";
import type { Measurements } from "./assess-bank.js";
import type { BankAssessment, ReadAssessments } from "./assessment.js";
import { metricsOf, scoreOf } from "./health-score.js";
import { createAnalyticsJobs } from "./scheduled-jobs.js";

export interface AnalyticsOptions extends ActivityLogOptions {
  readonly recallLog: RecallLog;
}

export interface Analytics {
  /** None when analytics is off. */
  readonly listeners: readonly OperationListener[];
  readonly jobs: readonly ScheduledJob[];
  readonly readAssessments: ReadAssessments;
  /** Writes what this replica has still to count, so that a figure read next has it. */
  flush(): Promise<void>;
  close(): Promise<void>;
}

function toAssessment(row: ReportRow): BankAssessment {
  const measurements: Measurements = JSON.parse(row.body);
  const { census, factTypes } = measurements.holdings;
  const { memoryCount, staleness, dedupRate, recallHitRate } = metricsOf(measurements);
  return {
    bankId: row.bank_id,
    assessedAt: row.made_at,
    score: scoreOf(measurements),
    memoryCount,
    countsByFactType: factTypes,
    countsByState: {
      active: census.total,
      archived: census.archived,
      deleted: measurements.erased,
    },
    staleness,
    dedupRate,
    recallHitRate,
  };
}

/** The counting and the schedules behind bank analytics. */
export function createAnalytics(options: AnalyticsOptions): Analytics {
  const { config, ledger, recallLog } = options;
  const { enabled } = config.analytics;
  const activityLog = createActivityLog(options);

  async function flush(): Promise<void> {
    await Promise.all([activityLog.flush(), recallLog.flush()]);
  }

  return {
    listeners: enabled ? [activityLog.record] : [],
    jobs: createAnalyticsJobs(options, flush),
    async readAssessments(limit) {
      if (!enabled) {
        return [];
      }
      const rows = await ledger.read((session) => loadLargestHealthReports(session, limit));
      return rows.map(toAssessment);
    },
    flush,
    close: activityLog.close,
  };
}
