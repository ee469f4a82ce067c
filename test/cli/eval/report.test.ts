import { expect, it } from "vitest";
import { buildReport } from "../../../src/cli/eval/report.js";
import type { BankScore } from "../../../src/cli/eval/score-bank.js";

function score(name: string, recalls: readonly number[]): BankScore {
  const questions = recalls.map(() => ({ query: "?", kind: "plain", evidence: ["a"] }));
  return {
    bank: { name, set: "all", memories: [], questions },
    answers: recalls.map((recall) => ({ kind: "plain", recall, degraded: [] })),
    refusals: [],
  };
}

it("averages a set over its questions, not over its banks", () => {
  const report = buildReport([score("large", [1, 1, 1]), score("small", [0])], 10);
  expect(report.banks.map((bank) => bank.recall)).toEqual([1, 0]);
  expect(report.sets).toMatchObject([{ questions: 4, recall: 0.75, kinds: [{ recall: 0.75 }] }]);
});
