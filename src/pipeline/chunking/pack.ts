import { forEachPaced } from "./pace.js";
import type { Boundary } from "./piece.js";
import type { SizedPiece } from "./refine.js";
import type { TokenBudget } from "./token-budget.js";

/**
 * The cost of starting a chunk at each kind of boundary. A chunk itself costs 1 to 2, and each
 * kind costs more than two of the kind above and a chunk. So it is always cheaper to cut on both
 * sides of a turn, paragraph or sentence that fits than to cut through it.
 */
const BOUNDARY_COST: Record<Boundary, number> = {
  turn: 0,
  section: 3,
  paragraph: 9,
  block: 21,
  line: 45,
  sentence: 93,
  clause: 189,
  word: 381,
  letters: 765,
  character: 1533,
};

/** A last chunk with less than this share of the budget says too little to be found by itself. */
const TINY_SHARE = 0.125;
/** Avoiding one is worth a cut between sentences, but not one inside a sentence. */
const TINY_TAIL_COST = BOUNDARY_COST.sentence + 2;

/** The cheapest way to chunk the pieces up to some point: its last chunk, and the plan before. */
interface Plan {
  readonly cost: number;
  readonly from: number;
  readonly to: number;
  readonly before: Plan | undefined;
}

/** Unused room is squared, so that of two plans with the same cuts the more even one wins. */
function chunkCost(first: SizedPiece, share: number, isLast: boolean): number {
  const isTinyTail = isLast && share < TINY_SHARE && first.boundary !== "turn";
  const slack = Math.max(0, 1 - share);
  return BOUNDARY_COST[first.boundary] + 1 + slack * slack + (isTinyTail ? TINY_TAIL_COST : 0);
}

/**
 * Groups pieces into the chunks of least total cost, taking their token counts to add up. Each
 * piece looks back over at most one chunk's worth of others, so the time is linear.
 */
export async function pack(
  pieces: readonly SizedPiece[],
  { maxTokens, maxLength }: TokenBudget,
): Promise<SizedPiece[][]> {
  const plans: Plan[] = [];
  await forEachPaced(pieces.entries(), ([to, last]) => {
    let bestCost = Number.POSITIVE_INFINITY;
    let bestFrom = to;
    let tokens = 0;
    for (let from = to; from >= 0; from--) {
      const first = pieces[from] ?? last;
      tokens += first.tokens;
      if (from < to && (tokens > maxTokens || last.end - first.start > maxLength)) {
        break;
      }
      const share = (first.prefixTokens + tokens) / maxTokens;
      const costBefore = from === 0 ? 0 : (plans[from - 1]?.cost ?? 0);
      const cost = costBefore + chunkCost(first, share, to === pieces.length - 1);
      if (cost < bestCost && (share <= 1 || from === to)) {
        bestCost = cost;
        bestFrom = from;
      }
    }
    plans.push({ cost: bestCost, from: bestFrom, to, before: plans[bestFrom - 1] });
  });

  const groups: SizedPiece[][] = [];
  for (let plan = plans.at(-1); plan !== undefined; plan = plan.before) {
    groups.push(pieces.slice(plan.from, plan.to + 1));
  }
  return groups.reverse();
}
