import { type Example, HITS } from "./ranking-examples.js";

/** Adam's settings, with enough steps for the first decimal place to settle. */
const STEPS = 100;
const RATE = 0.08;
const DECAY = { mean: 0.8, square: 0.99 };

/** Keeps signals that say much the same from cancelling each other with large weights. */
const PENALTY = 0.0002;

/** The gap in summed signals over which one memory goes from behind another to ahead of it. */
const TEMPERATURE = 0.7;

/** The share of the loss that is likelihood. It keeps sums as log-odds, and the best hit first. */
const LIKELIHOOD_SHARE = 0.06;

/** The rank that counts as half a miss, and how sharply that changes around it. */
const MISS = { rank: 1.2 * HITS, power: 1.5 };

export function sumOf(signals: Float64Array, weights: Float64Array): number {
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

/** Adds to `slopes` how the loss of the evidence in one row changes with each candidate's sum. */
function addSlopes(slopes: Float64Array, sums: Float64Array, row: number): void {
  const odds = new Float64Array(sums.length);
  const ahead = new Float64Array(sums.length);
  let totalOdds = 0;
  let rank = 0;
  for (let index = 0; index < sums.length; index++) {
    const gap = (sums[index] ?? 0) - (sums[row] ?? 0);
    odds[index] = Math.exp(gap);
    ahead[index] = 1 / (1 + Math.exp(-gap / TEMPERATURE));
    totalOdds += odds[index] ?? 0;
    rank += ahead[index] ?? 0;
  }
  const missOdds = (rank / MISS.rank) ** MISS.power;
  const missSlope = (MISS.power * missOdds) / rank / (1 + missOdds) ** 2 / TEMPERATURE;
  for (let index = 0; index < sums.length; index++) {
    const chance = ahead[index] ?? 0;
    const slope =
      missSlope * chance * (1 - chance) + (LIKELIHOOD_SHARE * (odds[index] ?? 0)) / totalOdds;
    slopes[index] = (slopes[index] ?? 0) + slope;
    slopes[row] = (slopes[row] ?? 0) - slope;
  }
}

function gradientAt(examples: readonly Example[], weights: Float64Array): Float64Array {
  const shares = sharesOf(examples);
  const gradient = weights.map((weight) => 2 * PENALTY * LIKELIHOOD_SHARE * weight);
  for (const { candidates, set, evidenceCount } of examples) {
    const sums = new Float64Array(candidates.map(({ signals }) => sumOf(signals, weights)));
    const slopes = new Float64Array(sums.length);
    candidates.forEach(({ isEvidence }, row) => {
      if (isEvidence) {
        addSlopes(slopes, sums, row);
      }
    });
    const share = (shares.get(set) ?? 0) / evidenceCount;
    candidates.forEach(({ signals }, row) => {
      const slope = share * (slopes[row] ?? 0);
      for (let index = 0; index < signals.length; index++) {
        gradient[index] = (gradient[index] ?? 0) + slope * (signals[index] ?? 0);
      }
    });
  }
  return gradient;
}

/** How much each signal varies within a question, so that all weights move at a like pace. */
function spreadsOf(examples: readonly Example[], count: number): number[] {
  return Array.from({ length: count }, (_, index) => {
    const gaps = examples.flatMap(({ candidates }) =>
      candidates.map(({ signals }) => (signals[index] ?? 0) - (candidates[0]?.signals[index] ?? 0)),
    );
    return Math.sqrt(gaps.reduce((sum, gap) => sum + gap ** 2, 0) / gaps.length);
  });
}

/**
 * Finds the weights that put most evidence among the hits, by descending a smoothed count of
 * misses. It starts from `start`, and weights that are not `isFree` stay there.
 */
export function fitWeights(
  examples: readonly Example[],
  start: readonly number[],
  isFree: readonly boolean[],
): number[] {
  const spreads = spreadsOf(examples, start.length);
  const moments = start.map((weight) => ({ weight, mean: 0, square: 0 }));
  for (let step = 1; step <= STEPS; step++) {
    const gradient = gradientAt(examples, new Float64Array(moments.map(({ weight }) => weight)));
    for (const [index, moment] of moments.entries()) {
      const spread = spreads[index] ?? 0;
      if (!isFree[index] || spread === 0) {
        continue;
      }
      const slope = gradient[index] ?? 0;
      moment.mean += (1 - DECAY.mean) * (slope - moment.mean);
      moment.square += (1 - DECAY.square) * (slope ** 2 - moment.square);
      const size = Math.sqrt(moment.square / (1 - DECAY.square ** step)) + Number.EPSILON;
      const rate = (RATE * (1 - step / (STEPS + 1))) / spread;
      moment.weight -= (rate * moment.mean) / (1 - DECAY.mean ** step) / size;
    }
  }
  return moments.map(({ weight }) => weight);
}
