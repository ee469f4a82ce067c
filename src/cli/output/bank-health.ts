import { type Timestamp, timestampDate } from "@bufbuild/protobuf/wkt";
import type {
  BankHealth,
  HealthMetrics,
  QualityDataPoint,
  UtilizationReport,
} from "../../../gen/astrocyte/v1/analytics_pb.js";
import type { Bank } from "../../../gen/astrocyte/v1/banks_pb.js";
import { sparkline } from "./sparkline.js";
import { formatTable } from "./table.js";

/** As many tags or fact types as fit a line. */
const SHOWN_LABELS = 8;

function percent(share: number | undefined): string {
  return share === undefined ? "-" : `${Math.round(share * 100)}%`;
}

function decimal(value: number | undefined, digits: number): string {
  return value?.toFixed(digits) ?? "-";
}

function minuteOf(time: Timestamp | undefined): string {
  return time === undefined
    ? ""
    : timestampDate(time)
        .toISOString()
        .replace(/:[\d.]+Z$/, "Z");
}

/** One line for each bank. */
export function formatOverview(banks: readonly Bank[], healths: readonly BankHealth[]): string {
  const byId = new Map(banks.map((bank) => [bank.bankId, bank]));
  const rows = healths.map(({ bankId, score, status, metrics, trend, ...health }) => [
    bankId,
    `${byId.get(bankId)?.memoryCount ?? ""}`,
    byId.get(bankId)?.owner ?? "",
    decimal(score, 2),
    status,
    percent(metrics?.recallHitRate),
    sparkline(trend.map((point) => point.retainCount)),
    sparkline(trend.map((point) => point.recallCount)),
    `${health.issues.length}`,
    health.noisyAgent?.action ?? "",
    minuteOf(health.assessedAt),
  ]);
  const figures = ["score", "status", "hits", "retains", "recalls", "issues", "noisy", "assessed"];
  return formatTable(["bank", "memories", "owner", ...figures], rows);
}

function formatMetrics(metrics: HealthMetrics | undefined): string {
  const rows = [
    ["recall hit rate", percent(metrics?.recallHitRate)],
    ["best hit's score", decimal(metrics?.avgRecallScore, 2)],
    ["retains an hour", decimal(metrics?.retainRate, 1)],
    ["duplicates", percent(metrics?.dedupRate)],
    ["characters a retain", decimal(metrics?.avgContentLength, 0)],
    ["recalls a retain", decimal(metrics?.recallToRetainRatio, 2)],
    ["reflections answered", percent(metrics?.reflectSuccessRate)],
    ["memories", decimal(metrics?.memoryCount, 0)],
    ["entities", decimal(metrics?.entityCount, 0)],
    ["stale", percent(metrics?.staleness)],
  ];
  return formatTable(["metric", "value"], rows);
}

/** The score, the ten metrics and the issues. */
export function formatHealth(health: BankHealth): string {
  const { bankId, status, score, noisyAgent: noisy } = health;
  const until = noisy?.endsAt === undefined ? "it is resumed" : minuteOf(noisy.endsAt);
  const heading = [
    `Bank ${bankId}: ${status}, ${decimal(score, 2)}, at ${minuteOf(health.assessedAt)}`,
    ...(noisy ? [`Noisy since ${minuteOf(noisy.detectedAt)}: ${noisy.action} until ${until}`] : []),
  ];
  const issues = health.issues.map(
    (issue) => `${issue.severity} ${issue.code}: ${issue.message}\n  ${issue.recommendation}`,
  );
  const sections = [heading.join("\n"), formatMetrics(health.metrics), issues.join("\n")];
  return sections.map((section) => section || "No issues.").join("\n\n");
}

/** Counts are drawn against their own peak, and rates against 1. */
export function formatTrends(points: readonly QualityDataPoint[]): string {
  const countRow = (name: string, read: (point: QualityDataPoint) => number): string[] => {
    const values = points.map(read);
    return [name, sparkline(values), decimal(values.at(-1), 0)];
  };
  const rateRow = (
    name: string,
    read: (point: QualityDataPoint) => number | undefined,
  ): string[] => {
    const values = points.map(read);
    return [name, sparkline(values, 1), decimal(values.at(-1), 2)];
  };
  const rows = [
    countRow("retains", (point) => point.retainCount),
    countRow("recalls", (point) => point.recallCount),
    rateRow("recall hit rate", (point) => point.recallHitRate),
    rateRow("best hit's score", (point) => point.avgRecallScore),
    rateRow("duplicates", (point) => point.dedupRate),
    rateRow("reflections answered", (point) => point.reflectSuccessRate),
  ];
  return formatTable(["trend", `from ${points[0]?.date}`, "latest"], rows);
}

function formatLabels(counts: Readonly<Record<string, number>>): string {
  const commonest = Object.entries(counts).sort((left, right) => right[1] - left[1]);
  const shown = commonest.slice(0, SHOWN_LABELS).map(([name, count]) => `${name} ${count}`);
  return [...shown, ...(commonest.length > SHOWN_LABELS ? ["…"] : [])].join(", ") || "-";
}

export function formatUtilization(report: UtilizationReport): string {
  const figures = [
    ["recalled in 30 days", `${report.activeMemories} of ${report.totalMemories}`],
    ["never recalled", `${report.neverRecalled}`],
    ["orphaned entities", `${report.orphanedEntities}`],
    ["bytes", report.storageEstimateBytes.toLocaleString("en")],
    ["fact types", formatLabels(report.factTypeDistribution)],
    ["tags", formatLabels(report.tagDistribution)],
  ];
  const top = report.topRecalled.map((usage) => [
    `${usage.recallCount}`,
    usage.memoryId,
    usage.text,
  ]);
  const tables = [
    formatTable(["utilization", ""], figures),
    ...(top.length > 0 ? [formatTable(["recalls", "memory", "text"], top)] : []),
  ];
  return tables.join("\n\n");
}
