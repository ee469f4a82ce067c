/** The share of what reaches a memory that it passes on. The rest goes back to the seeds. */
const DAMPING = 0.5;

/** After this many rounds, less than a hundredth of the rank is still moving. */
const ROUNDS = 7;

/** For each memory, the weight of its link to each other. */
export type Edges = ReadonlyMap<string, ReadonlyMap<string, number>>;

/**
 * Personalised PageRank: how much of the seeds' rank reaches each memory over links. Where a
 * memory's weights add up to less than 1 the rest is lost, so a lone weak link carries little.
 */
export function pageRank(seeds: ReadonlyMap<string, number>, edges: Edges): Map<string, number> {
  let received = new Map<string, number>();
  for (let round = 0; round < ROUNDS; round++) {
    const next = new Map<string, number>();
    for (const [from, weights] of edges) {
      const rank = (seeds.get(from) ?? 0) + (received.get(from) ?? 0);
      const total = [...weights.values()].reduce((sum, weight) => sum + weight, 0);
      for (const [to, weight] of weights) {
        next.set(to, (next.get(to) ?? 0) + (DAMPING * rank * weight) / Math.max(1, total));
      }
    }
    received = next;
  }
  return received;
}
