import { describeLayout } from "../server/layout.js";
import type { Ratio } from "./ratios.js";
import type { Figure, Place, Results, Timing } from "./results.js";

const THREE_DIGITS = new Intl.NumberFormat("en", { maximumSignificantDigits: 3 });
const WHOLE = new Intl.NumberFormat("en", { maximumFractionDigits: 0 });
const MEGABYTE = 1_000_000;
/** How many of a series' samples are shown. The JSON has them all. */
const SHOWN_SAMPLES = 11;

function number(value: number | undefined): string {
  if (value === undefined) {
    return "–";
  }
  return (Math.abs(value) < 100 ? THREE_DIGITS : WHOLE).format(value);
}

function megabytes(bytes: number | undefined): string {
  return number(bytes === undefined ? undefined : bytes / MEGABYTE);
}

function table(header: readonly string[], rows: readonly (readonly string[])[]): string[] {
  if (rows.length === 0) {
    return [];
  }
  const widths = header.map((title, column) =>
    Math.max(title.length, ...rows.map((row) => row[column]?.length ?? 0)),
  );
  const line = (cells: readonly string[]): string =>
    `| ${widths.map((width, column) => (cells[column] ?? "").padEnd(width)).join(" | ")} |`;
  return [[header, widths.map((width) => "-".repeat(width)), ...rows].map(line).join("\n")];
}

function timingCells(row: Place & Timing): string[] {
  const failures = Object.entries(row.failures).map(([cause, count]) => `${count} ${cause}`);
  return [
    describeLayout(row.layout),
    `${row.subject}: ${row.operation}`,
    ...[row.callers, row.calls, row.perSecond].map(number),
    ...[row.p50Ms, row.p95Ms, row.p99Ms, row.maxMs].map(number),
    megabytes(row.residentBytes),
    failures.join("; ") || "0",
  ];
}

function figureCells({ layout, name, value, unit }: Place & Figure): string[] {
  const isLarge = unit.startsWith("bytes") && Math.abs(value ?? 0) >= MEGABYTE / 10;
  const amount = isLarge
    ? `${megabytes(value)} ${unit.replace("bytes", "MB")}`
    : `${number(value)} ${unit}`;
  return [describeLayout(layout), name, value === undefined ? "not available" : amount.trim()];
}

function seriesTable({ layout, samples }: Results["memorySeries"][number]): string[] {
  const step = Math.max(1, Math.ceil((samples.length - 1) / (SHOWN_SAMPLES - 1)));
  const shown = samples.filter((_, index) => index % step === 0 || index === samples.length - 1);
  return table(
    [
      `With ${describeLayout(layout)}, at second`,
      ...shown.map(({ seconds }) => WHOLE.format(seconds)),
    ],
    [
      ["Resident MB", ...shown.map(({ totalBytes }) => megabytes(totalBytes))],
      ["Server alone", ...shown.map(({ ownBytes }) => megabytes(ownBytes))],
    ],
  );
}

/** The tables of one scenario on one stack. Empty when it measured nothing. */
export function formatScenario(results: Results, where: Omit<Place, "layout">): string {
  const isHere = (place: Place): boolean =>
    place.scenario === where.scenario && place.stack === where.stack;
  const speeds = ["Callers", "Calls", "A second", "p50 ms", "p95 ms", "p99 ms", "Max ms"];
  const tables = [
    ...table(
      ["Memories", "What", ...speeds, "Resident MB", "Failed"],
      results.timings.filter(isHere).map(timingCells),
    ),
    ...table(["Memories", "What", "Value"], results.figures.filter(isHere).map(figureCells)),
    ...results.memorySeries.filter(isHere).flatMap(seriesTable),
  ];
  const heading = `## ${where.scenario}, on the ${where.stack} stack`;
  return tables.length === 0 ? "" : `${[heading, ...tables].join("\n\n")}\n\n`;
}

function ratioCells(ratio: Ratio): string[] {
  const unit = ratio.statistic === "perSecond" ? "a second" : "ms";
  const sides = `${number(ratio.numerator)} / ${number(ratio.denominator)} ${unit}`;
  const isMeasured = ratio.verdict !== "not measured";
  const failed = isMeasured && ratio.failedCalls > 0 ? ` (${ratio.failedCalls} calls failed)` : "";
  const from = isMeasured ? sides : "";
  return [ratio.measure, from, number(ratio.value), ratio.target, ratio.verdict + failed];
}

export function formatConclusion(results: Results, ratios: readonly Ratio[]): string {
  const parts = [
    "## Setting",
    Object.entries(results.setting)
      .map(([name, value]) => `- ${name}: ${value}`)
      .join("\n"),
    ...results.problems.map((problem) => `**Not run:** ${problem}`),
    "## Targets, on the embedded stack",
    ...table(["Measure", "From", "Ratio", "Target", "Verdict"], ratios.map(ratioCells)),
  ];
  return `${parts.join("\n\n")}\n`;
}
