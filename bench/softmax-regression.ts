import type { Example } from "./ranking-examples.js";

/** Adam's usual settings, and enough steps for the second decimal place to settle. */
const STEPS = 250;
const RATE = 0.15;
const DECAY = { mean: 0.9, square: 0.999 };

/** Keeps signals that say much the same from cancelling each other with large weights. */
const PENALTY = 0.0002;

export function sumOf(signals: readonly number[], weights: readonly number[]): number {
  let sum = 0;
  for (let index = 0; index < signals.length; index++) {
    sum += (signals[index] ?? 0) * (weights[index] ?? 0);
  }
  return sum;
}

/** Each set counts by the square root of its size, so that the largest does not decide alone. */
function sharesOf(examples: readonly Example[]): Map<string, number> {
  const sizes = new Map<string, number>();
  for (const { set } of examples) {
    sizes.set(set, (sizes.get(set) ?? 0) + 1);
  }
  const total = [...sizes.values()].reduce((sum, size) => sum + Math.sqrt(size), 0);
  return new Map([...sizes].map(([set, size]) => [set, 1 / Math.sqrt(size) / total]));
}

function gradientAt(examples: readonly Example[], weights: readonly number[]): number[] {
  const shares = sharesOf(examples);
  const gradient = weights.map((weight) => 2 * PENALTY * weight);
  for (const { candidates, set, evidenceCount } of examples) {
    const odds = candidates.map(({ signals }) => Math.exp(sumOf(signals, weights)));
    const totalOdds = odds.reduce((sum, each) => sum + each, 0);
    const found = candidates.filter((candidate) => candidate.isEvidence).length;
    const share = (shares.get(set) ?? 0) / evidenceCount;
    for (const [row, { signals, isEvidence }] of candidates.entries()) {
      const error = share * ((found * (odds[row] ?? 0)) / totalOdds - Number(isEvidence));
      for (let index = 0; index < signals.length; index++) {
        gradient[index] = (gradient[index] ?? 0) + error * (signals[index] ?? 0);
      }
    }
  }
  return gradient;
}

/** Finds the weights under which evidence is likeliest to be drawn. Those not `isFree` stay as given. */
export function fitWeights(
  examples: readonly Example[],
  start: readonly number[],
  isFree: readonly boolean[],
): number[] {
  const moments = start.map((weight) => ({ weight, mean: 0, square: 0 }));
  for (let step = 1; step <= STEPS; step++) {
    const gradient = gradientAt(
      examples,
      moments.map(({ weight }) => weight),
    );
    for (const [index, moment] of moments.entries()) {
      const slope = isFree[index] ? (gradient[index] ?? 0) : 0;
      moment.mean += (1 - DECAY.mean) * (slope - moment.mean);
      moment.square += (1 - DECAY.square) * (slope ** 2 - moment.square);
      const spread = Math.sqrt(moment.square / (1 - DECAY.square ** step)) + Number.EPSILON;
      moment.weight -= (RATE * moment.mean) / (1 - DECAY.mean ** step) / spread;
    }
  }
  return moments.map(({ weight }) => weight);
}
