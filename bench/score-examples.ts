import { sumOf } from "./fit-ranking.js";
import { type Example, HITS } from "./ranking-examples.js";

export interface Scored {
  readonly set: string;
  readonly recall: number;
}

/** The share of each question's evidence that these weights put among the hits. */
export function score(examples: readonly Example[], weights: readonly number[]): Scored[] {
  const vector = new Float64Array(weights);
  return examples.map(({ set, candidates, evidenceCount }) => {
    const hits = candidates
      .map(({ signals, isEvidence }) => ({ isEvidence, sum: sumOf(signals, vector) }))
      .sort((left, right) => right.sum - left.sum)
      .slice(0, HITS);
    return { set, recall: hits.filter((hit) => hit.isEvidence).length / evidenceCount };
  });
}

export function percentBySet(scored: readonly Scored[]): Record<string, number> {
  const sets = [...new Set(scored.map(({ set }) => set))];
  const percentOf = (name: string): number => {
    const own = scored.filter(({ set }) => set === name);
    return Number(
      ((100 * own.reduce((sum, { recall }) => sum + recall, 0)) / own.length).toFixed(1),
    );
  };
  return Object.fromEntries(sets.map((name) => [name, percentOf(name)]));
}
