import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import type { Results } from "../../bench/speed/report/results.js";
import { runProgram, userEnvironment } from "../support/run-program.js";
import { scratchFolder } from "../support/scratch.js";

const BENCH = join(import.meta.dirname, "..", "..", "dist", "bench", "speed", "main.js");

const TINY_RUN = [
  "--stacks=embedded",
  "--no-peer",
  "--scenarios=recall,batch",
  "--sizes=20",
  "--small-banks=0",
  "--rounds=1",
  "--warm-up=1",
  "--recalls=3",
  "--batches=2",
  "--batch-size=4",
  "--callers=1",
  "--workers=1",
];

it("measures a real server beside the bare model, reports it and cleans up", async () => {
  const folder = scratchFolder();
  const file = join(folder, "results.json");
  const env = { ...userEnvironment(), TMPDIR: folder };

  const report = await runProgram(process.execPath, [BENCH, ...TINY_RUN, "--json", file], { env });

  const { timings, problems }: Results = JSON.parse(readFileSync(file, "utf8"));
  expect(problems).toEqual([]);
  expect(timings.map(({ subject, operation, calls }) => [subject, operation, calls])).toEqual([
    ["bare model", "embed a query", 9],
    ["bare model", "embed a query after a pause of 8 ms", 3],
    ["Astrocyte", "GetBank, for the cost of any call", 3],
    ["Astrocyte", "recall fast", 3],
    ["Astrocyte", "recall balanced", 3],
    ["Astrocyte", "recall thorough", 3],
    ["bare model", "embed the same texts", 8],
    ["Astrocyte", "batch retain", 2],
  ]);
  for (const { perSecond, p50Ms, p95Ms, p99Ms, residentBytes, failures } of timings) {
    expect([perSecond, p50Ms, p95Ms, p99Ms, residentBytes]).toEqual(
      Array(5).fill(expect.any(Number)),
    );
    expect(failures).toEqual({});
  }
  expect(report.match(/^## .*/gm)).toEqual([
    "## recall, on the embedded stack",
    "## batch, on the embedded stack",
    "## Setting",
    "## Targets, on the embedded stack",
  ]);
  expect(report.match(/not measured/g)).toHaveLength(7);
  expect(readdirSync(folder)).toEqual(["results.json"]);
});
