// Fits the ranker's weights on bank files, and scores the fit on banks that it has not seen.
// Usage: node dist/bench/fit-weights.js DATA_DIR FILE...
import { SIGNAL_NAMES, type SignalName, WEIGHTS } from "../src/pipeline/ranking/weights.js";
import { collectExamples, type Example, HITS } from "./ranking-examples.js";
import { fitWeights, sumOf } from "./softmax-regression.js";

/** Set by what users expect of them. Conversations hold too few cases to fit these. */
const FIXED: readonly SignalName[] = [
  "identifier",
  "linked",
  "recency",
  "importance",
  "feedback",
  "reranker",
];

interface Scored {
  readonly set: string;
  readonly recall: number;
}

function score(examples: readonly Example[], weights: readonly number[]): Scored[] {
  return examples.map(({ set, candidates, evidenceCount }) => {
    const hits = candidates
      .toSorted((left, right) => sumOf(right.signals, weights) - sumOf(left.signals, weights))
      .slice(0, HITS);
    return { set, recall: hits.filter((hit) => hit.isEvidence).length / evidenceCount };
  });
}

function percentBySet(scored: readonly Scored[]): Record<string, number> {
  const sets = [...new Set(scored.map(({ set }) => set))];
  const percentOf = (name: string): number => {
    const own = scored.filter(({ set }) => set === name);
    return Number(
      ((100 * own.reduce((sum, { recall }) => sum + recall, 0)) / own.length).toFixed(1),
    );
  };
  return Object.fromEntries(sets.map((name) => [name, percentOf(name)]));
}

const [dataDir, ...files] = process.argv.slice(2);
if (dataDir === undefined || files.length === 0) {
  console.error("Usage: node dist/bench/fit-weights.js DATA_DIR FILE...");
  process.exit(2);
}
const examples = await collectExamples(files, dataDir);
const current = SIGNAL_NAMES.map((name) => WEIGHTS[name]);
const isFree = SIGNAL_NAMES.map((name) => !FIXED.includes(name));
const start = current.map((weight, index) => (isFree[index] ? 0 : weight));
const fitted = fitWeights(examples, start, isFree);
const heldOut = [...new Set(examples.map(({ bank }) => bank))].flatMap((name) => {
  const others = examples.filter(({ bank }) => bank !== name);
  const own = examples.filter(({ bank }) => bank === name);
  return score(own, fitWeights(others, start, isFree));
});

console.table(
  Object.fromEntries(SIGNAL_NAMES.map((name, index) => [name, Number(fitted[index]?.toFixed(1))])),
);
console.table({
  "current weights": percentBySet(score(examples, current)),
  "fitted weights": percentBySet(score(examples, fitted)),
  "each bank held out": percentBySet(heldOut),
});
