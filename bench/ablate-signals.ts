// Shows what Recall@10 loses, in points, when each signal in turn counts for nothing.
// Usage: node dist/bench/ablate-signals.js EFFORT DATA_DIR FILE...
import { SIGNAL_NAMES } from "../src/pipeline/ranking/weights.js";
import { examplesFromArguments } from "./ranking-examples.js";
import { percentBySet, score } from "./score-examples.js";

const { examples, weights } = await examplesFromArguments();
const whole = percentBySet(score(examples, weights));

function lossWithout(index: number): Record<string, number> {
  const without = percentBySet(score(examples, weights.with(index, 0)));
  return Object.fromEntries(
    Object.entries(whole).map(([set, percent]) => [
      set,
      Number((percent - (without[set] ?? 0)).toFixed(1)),
    ]),
  );
}

const losses = SIGNAL_NAMES.map((name, index) => [name, lossWithout(index)]);
console.table({ "Recall@10": whole, ...Object.fromEntries(losses) });
