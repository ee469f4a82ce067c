import type { EmbeddedRecord } from "../../ledger/records.js";
import type { QueryPlan } from "../retrieval/query-plan.js";
import type { Arm } from "../retrieval/recall-trace.js";
import type { Evidence } from "./evidence.js";
import { type Candidate, createSignalReader, isQuestion } from "./signals.js";
import { SIGNAL_NAMES, type Signals, WEIGHTS } from "./weights.js";

/** The sum of signals that scores 0.5, and the step in it that multiplies the odds by e. */
const SCORE_MIDPOINT = 13;
const SCORE_SCALE = 5;

/** Shared words are weaker evidence than a cosine: half of them are needed to pass the default floor. */
const COVERAGE_AS_COSINE = 0.5;

/** Enough to pass any sensible floor, for a match that is exact but says nothing of meaning. */
const EXACT_MATCH_RELEVANCE = 0.5;

export interface RankedMemory {
  readonly record: EmbeddedRecord;
  readonly arms: readonly Arm[];
  readonly signals: Signals;
  readonly relevance: number;
  readonly score: number;
}

function ownRelevance({ cosine, coverage }: Evidence): number {
  return cosine === undefined ? coverage : Math.max(cosine, coverage * COVERAGE_AS_COSINE);
}

/** The best evidence that a memory bears on the query at all. Priors play no part in it. */
function relevanceOf(candidate: Candidate, signals: Signals, plan: QueryPlan): number {
  const { previous } = candidate;
  const isInPeriod = signals.said_in_period === 1 || signals.speaks_of_period === 1;
  const isExact = signals.identifier > 0 || (plan.isOpenQuestion && isInPeriod);
  return Math.max(
    ownRelevance(candidate),
    previous && isQuestion(previous) ? ownRelevance(previous) : 0,
    isExact ? EXACT_MATCH_RELEVANCE : 0,
  );
}

/** One fixed curve, not fitted to the query's other candidates, so that scores can be compared. */
function scoreOf(signals: Signals): number {
  const sum = SIGNAL_NAMES.reduce((total, name) => total + WEIGHTS[name] * signals[name], 0);
  return 1 / (1 + Math.exp((SCORE_MIDPOINT - sum) / SCORE_SCALE));
}

/** Scores the candidates, and returns the relevant ones, best first. Ties go to the newer. */
export function rank(
  candidates: readonly Candidate[],
  plan: QueryPlan,
  minRelevance: number,
): RankedMemory[] {
  const signalsOf = createSignalReader(candidates, plan);
  return candidates
    .map((candidate) => {
      const { record, arms } = candidate;
      const signals = signalsOf(candidate);
      const relevance = relevanceOf(candidate, signals, plan);
      return { record, arms, signals, relevance, score: scoreOf(signals) };
    })
    .filter((memory) => memory.relevance >= minRelevance)
    .sort(
      (left, right) =>
        right.score - left.score ||
        right.record.saidAt - left.record.saidAt ||
        right.record.sequence - left.record.sequence,
    );
}
