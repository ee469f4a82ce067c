import { expect, it } from "vitest";
import { createTally } from "../../bench/speed/load/tally.js";
import {
  computeRatios,
  QUIET_RECALL,
  RECALL_DURING_IMPORT,
} from "../../bench/speed/report/ratios.js";
import type { Results } from "../../bench/speed/report/results.js";

type Row = Results["timings"][number];

function row(subject: Row["subject"], operation: string, figures: Partial<Row>): Row {
  return {
    ...createTally().summary(),
    scenario: "recall",
    stack: "embedded",
    layout: { banks: 1, size: 10_000 },
    subject,
    operation,
    calls: 99,
    ...figures,
  };
}

const recall = (figures: Partial<Row>) => row("Astrocyte", "recall balanced", figures);
const EMBEDDING = row("bare model", "embed a query", { p50Ms: 2 });

/** Exactly on every target, unless Astrocyte is made slower or faster by a factor. */
function runWith(slowdown: number): Row[] {
  return [
    EMBEDDING,
    row("bare model", "embed the same texts", { perSecond: 300 }),
    row("Mem0", "search", { p50Ms: 90 }),
    row("Mem0", "add a batch", { perSecond: 70 }),
    recall({ p50Ms: 6 * slowdown }),
    recall({ p50Ms: 12 * slowdown ** 2, layout: { banks: 1, size: 100_000 } }),
    row("Astrocyte", "recall fast", { p50Ms: 4 * slowdown }),
    row("Astrocyte", "batch retain", { perSecond: 210 / slowdown }),
    row("Astrocyte", QUIET_RECALL, { p99Ms: 10 }),
    row("Astrocyte", RECALL_DURING_IMPORT, { p99Ms: 30 * slowdown }),
  ];
}

it("divides the right figures for each target", () => {
  expect(computeRatios(runWith(1)).map(({ value, target }) => [value, target])).toEqual([
    [3, "at most 3"],
    [2, "at most 2"],
    [2, "at most 2"],
    [0.7, "at least 0.7"],
    [15, "at least 15"],
    [3, "at least 3"],
    [3, "at most 3"],
  ]);
});

it.each([
  [0.99, "met"],
  [1, "met"],
  [1.01, "missed"],
])("at %d times the allowed time, every target is %s", (slowdown, expected) => {
  const verdicts = computeRatios(runWith(slowdown)).map(({ verdict }) => verdict);

  expect(verdicts).toEqual(Array(7).fill(expected));
});

it.each<[string, Row[]]>([
  ["no floor", [recall({ p50Ms: 1 })]],
  ["a floor of 0", [recall({ p50Ms: 1 }), { ...EMBEDDING, p50Ms: 0 }]],
  ["another stack", [recall({ p50Ms: 1, stack: "servers" }), EMBEDDING]],
  ["another size", [recall({ p50Ms: 1, layout: { banks: 1, size: 1_000 } }), EMBEDDING]],
  ["several banks", [recall({ p50Ms: 1, layout: { banks: 2, size: 10_000 } }), EMBEDDING]],
])("judges nothing from %s", (_name, rows) => {
  expect(computeRatios(rows)[0]).toMatchObject({ value: undefined, verdict: "not measured" });
});

it("takes the row of one caller, which comes before that of several", () => {
  const rows = [recall({ p50Ms: 4, callers: 1 }), recall({ p50Ms: 40, callers: 8 }), EMBEDDING];

  expect(computeRatios(rows)[0]).toMatchObject({ numerator: 4, denominator: 2 });
});

it.each([
  { calls: 99, failedCalls: 1, p50Ms: 1, verdict: "met" },
  { calls: 98, failedCalls: 2, p50Ms: 1, verdict: "too many failures" },
  { calls: 0, failedCalls: 100, p50Ms: undefined, verdict: "too many failures" },
])("says $verdict when $failedCalls in 100 calls fail", ({ failedCalls, verdict, ...figures }) => {
  const rows = [recall({ ...figures, failures: { overloaded: failedCalls } }), EMBEDDING];

  expect(computeRatios(rows)[0]).toMatchObject({ failedCalls, verdict });
});
