import { formatTable } from "../output/table.js";
import type { Answer, BankScore } from "./score-bank.js";

interface Figure {
  readonly name: string;
  readonly questions: number;
  /** From 0 to 1: the mean over the questions. */
  readonly recall: number;
}

interface Group extends Figure {
  readonly kinds: readonly Figure[];
}

/** The result of `eval`, as `--json` prints it. */
export interface Report {
  readonly k: number;
  readonly degraded_answers: number;
  readonly refused_memories: number;
  readonly dropped_questions: number;
  readonly banks: readonly (Group & { readonly set: string; readonly memories: number })[];
  readonly sets: readonly Group[];
}

function toFigure(name: string, answers: readonly Answer[]): Figure {
  const total = answers.reduce((sum, answer) => sum + answer.recall, 0);
  return { name, questions: answers.length, recall: total / Math.max(1, answers.length) };
}

function toGroup(name: string, answers: readonly Answer[]): Group {
  const names = [...new Set(answers.map((answer) => answer.kind))].sort();
  const ofKind = (kind: string): Answer[] => answers.filter((answer) => answer.kind === kind);
  return { ...toFigure(name, answers), kinds: names.map((kind) => toFigure(kind, ofKind(kind))) };
}

/** Averages the answers by bank, set and kind. Every question counts the same. */
export function buildReport(scores: readonly BankScore[], k: number): Report {
  const answers = scores.flatMap((score) => score.answers);
  const ofSet = (set: string): Answer[] =>
    scores.filter(({ bank }) => bank.set === set).flatMap((score) => score.answers);
  return {
    k,
    degraded_answers: answers.filter((answer) => answer.degraded.length > 0).length,
    refused_memories: scores.flatMap((score) => score.refusals).length,
    dropped_questions: scores.flatMap(({ bank }) => bank.questions).length - answers.length,
    banks: scores.map(({ bank, answers }) => ({
      ...toGroup(bank.name, answers),
      set: bank.set,
      memories: bank.memories.length,
    })),
    sets: [...new Set(scores.map(({ bank }) => bank.set))].map((set) => toGroup(set, ofSet(set))),
  };
}

function toCells({ questions, recall }: Figure): string[] {
  return [String(questions), questions === 0 ? "" : `${(recall * 100).toFixed(1)}%`];
}

/** The report as three tables: banks, kinds and sets. */
export function formatReport({ k, banks, sets }: Report): string {
  const figures = ["questions", `Recall@${k}`];
  const bankRows = banks.map((bank) => [bank.name, String(bank.memories), ...toCells(bank)]);
  const kindRows = sets.flatMap((set) =>
    set.kinds.map((kind) => [set.name, kind.name, ...toCells(kind)]),
  );
  const setRows = sets.map((set) => [set.name, ...toCells(set)]);
  return [
    formatTable(["bank", "memories", ...figures], bankRows),
    formatTable(["set", "kind", ...figures], kindRows),
    formatTable(["set", ...figures], setRows),
  ].join("\n\n");
}
