import { countFailures } from "../load/tally.js";
import type { Place, Timing } from "./results.js";

/** The sizes at which the targets are set. */
export const TARGET_SIZE = 10_000;
const LARGE_SIZE = 100_000;

/** Past this share of failed calls, the speed of the rest proves nothing. */
const MOST_FAILED = 0.01;

export const QUIET_RECALL = "recall, quiet";
export const RECALL_DURING_IMPORT = "recall during an import";

type Row = Place & Timing;

export interface Ratio {
  readonly measure: string;
  readonly target: string;
  readonly statistic: "p50Ms" | "p99Ms" | "perSecond";
  readonly numerator: number | undefined;
  readonly denominator: number | undefined;
  readonly value: number | undefined;
  /** On both sides together. */
  readonly failedCalls: number;
  readonly verdict: "met" | "missed" | "too many failures" | "not measured";
}

interface Target {
  readonly measure: string;
  readonly statistic: Ratio["statistic"];
  readonly sides: readonly [Row | undefined, Row | undefined];
  readonly bound: "at most" | "at least";
  readonly limit: number;
}

function hasTooManyFailures(row: Row): boolean {
  return countFailures(row) > MOST_FAILED * (row.calls + countFailures(row));
}

function judge({ measure, statistic, sides, bound, limit }: Target): Ratio {
  const [numerator, denominator] = sides.map((row) => row?.[statistic]);
  const value = numerator !== undefined && denominator ? numerator / denominator : undefined;
  const rows = sides.filter((row) => row !== undefined);
  const failedCalls = rows.reduce((total, row) => total + countFailures(row), 0);
  const ratio = { measure, target: `${bound} ${limit}`, statistic, numerator, denominator };
  if (rows.length === sides.length && rows.some(hasTooManyFailures)) {
    return { ...ratio, value, failedCalls, verdict: "too many failures" };
  }
  if (value === undefined) {
    return { ...ratio, value, failedCalls, verdict: "not measured" };
  }
  const isMet = bound === "at most" ? value <= limit : value >= limit;
  return { ...ratio, value, failedCalls, verdict: isMet ? "met" : "missed" };
}

/** Holds the embedded stack to its targets. The one for Mem0 has two parts, and so two rows. */
export function computeRatios(timings: readonly Row[]): Ratio[] {
  // Where an operation was timed with one caller and with several, the first row is the former.
  const find = (subject: Row["subject"], operation: string, size = TARGET_SIZE): Row | undefined =>
    timings.find(
      (row) =>
        row.stack === "embedded" &&
        row.layout.banks === 1 &&
        row.layout.size === size &&
        row.subject === subject &&
        row.operation === operation,
    );
  const recall = find("Astrocyte", "recall balanced");
  const batch = find("Astrocyte", "batch retain");
  const query = find("bare model", "embed a query");
  const targets: Target[] = [
    {
      measure: "Recall p50 at 10,000, over one bare embedding",
      statistic: "p50Ms",
      sides: [recall, query],
      bound: "at most",
      limit: 3,
    },
    {
      measure: "The same with `effort: fast`",
      statistic: "p50Ms",
      sides: [find("Astrocyte", "recall fast"), query],
      bound: "at most",
      limit: 2,
    },
    {
      measure: "Recall p50 at 100,000, over that at 10,000",
      statistic: "p50Ms",
      sides: [find("Astrocyte", "recall balanced", LARGE_SIZE), recall],
      bound: "at most",
      limit: 2,
    },
    {
      measure: "Batch retain at 10,000, over the bare model's throughput",
      statistic: "perSecond",
      sides: [batch, find("bare model", "embed the same texts")],
      bound: "at least",
      limit: 0.7,
    },
    {
      measure: "Mem0's recall p50 at 10,000, over Astrocyte's",
      statistic: "p50Ms",
      sides: [find("Mem0", "search"), recall],
      bound: "at least",
      limit: 15,
    },
    {
      measure: "Batch retain at 10,000, over Mem0's throughput",
      statistic: "perSecond",
      sides: [batch, find("Mem0", "add a batch")],
      bound: "at least",
      limit: 3,
    },
    {
      measure: "Recall p99 during an import, over the quiet p99",
      statistic: "p99Ms",
      sides: [find("Astrocyte", RECALL_DURING_IMPORT), find("Astrocyte", QUIET_RECALL)],
      bound: "at most",
      limit: 3,
    },
  ];
  return targets.map(judge);
}
