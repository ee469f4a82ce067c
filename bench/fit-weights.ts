// Fits the ranker's weights on bank files, and scores the fit on banks that it has not seen.
// Usage: node dist/bench/fit-weights.js EFFORT DATA_DIR FILE...
import { CHOSEN_WEIGHTS, SIGNAL_NAMES } from "../src/pipeline/ranking/weights.js";
import { fitWeights } from "./fit-ranking.js";
import { examplesFromArguments } from "./ranking-examples.js";
import { percentBySet, score } from "./score-examples.js";

const { examples, weights } = await examplesFromArguments();
const isFree = SIGNAL_NAMES.map((name) => !Object.hasOwn(CHOSEN_WEIGHTS, name));
const start = weights.map((weight, index) => (isFree[index] ? 0 : weight));
const fitted = fitWeights(examples, start, isFree).map((weight) => Number(weight.toFixed(1)));
const heldOut = [...new Set(examples.map(({ bank }) => bank))].flatMap((name) => {
  const others = examples.filter(({ bank }) => bank !== name);
  const own = examples.filter(({ bank }) => bank === name);
  return score(own, fitWeights(others, start, isFree));
});

console.table(Object.fromEntries(SIGNAL_NAMES.map((name, index) => [name, fitted[index]])));
console.table({
  "current weights": percentBySet(score(examples, weights)),
  "fitted weights": percentBySet(score(examples, fitted)),
  "each bank held out": percentBySet(heldOut),
});
