export const EFFORT_NAMES = ["fast", "balanced", "thorough"] as const;

export type Effort = (typeof EFFORT_NAMES)[number];

/** How many candidates each step may add. */
export interface CandidateBudget {
  readonly semantic: number;
  readonly keyword: number;
  readonly temporal: number;
  readonly graph: number;
  /** How many of the best candidates bring in the turns before and after them. */
  readonly seeds: number;
  /** Whether the query is also matched token by token. */
  readonly matchesTokens: boolean;
  /** Whether rank spreads from the best hits over their links. */
  readonly spreads: boolean;
}

/** More candidates than `balanced` has gain little; fewer than `fast` has start to cost recall. */
const EFFORTS: Record<Effort, CandidateBudget> = {
  fast: {
    semantic: 20,
    keyword: 20,
    temporal: 10,
    graph: 0,
    seeds: 6,
    matchesTokens: false,
    spreads: false,
  },
  balanced: {
    semantic: 50,
    keyword: 50,
    temporal: 25,
    graph: 12,
    seeds: 15,
    matchesTokens: false,
    spreads: true,
  },
  thorough: {
    semantic: 100,
    keyword: 100,
    temporal: 50,
    graph: 30,
    seeds: 40,
    matchesTokens: true,
    spreads: true,
  },
};

/** An effort's budget, raised so that any one arm could fill the page. */
export function budgetFor(effort: Effort, maxResults: number): CandidateBudget {
  const budget = EFFORTS[effort];
  return {
    ...budget,
    semantic: Math.max(budget.semantic, maxResults + 1),
    keyword: Math.max(budget.keyword, maxResults + 1),
    temporal: Math.max(budget.temporal, maxResults + 1),
  };
}
