import type { EmbeddedRecord } from "../../ledger/records.js";
import type { QueryPlan } from "../retrieval/query-plan.js";
import type { Arm } from "../retrieval/recall-trace.js";
import { keepRelevant, relevanceOf } from "./relevance.js";
import { type Candidate, createSignalReader } from "./signals.js";
import { SIGNAL_NAMES, type Signals, WEIGHTS } from "./weights.js";

/** The sum of signals that scores 0.5, and the step in it that multiplies the odds by e. */
const SCORE_MIDPOINT = 6;
const SCORE_SCALE = 4;

export interface RankedMemory {
  readonly record: EmbeddedRecord;
  readonly arms: readonly Arm[];
  readonly signals: Signals;
  readonly relevance: number;
  readonly score: number;
}

/** One fixed curve, not fitted to the query's other candidates, so that scores can be compared. */
function scoreOf(signals: Signals): number {
  const sum = SIGNAL_NAMES.reduce((total, name) => total + WEIGHTS[name] * signals[name], 0);
  return 1 / (1 + Math.exp((SCORE_MIDPOINT - sum) / SCORE_SCALE));
}

/** The same memory, scored again with signals that came later. */
export function withSignals<Memory extends RankedMemory>(
  memory: Memory,
  later: Partial<Signals>,
): Memory {
  const signals = { ...memory.signals, ...later };
  return { ...memory, signals, score: scoreOf(signals) };
}

/** Ties go to the newer. */
export function bestFirst(left: RankedMemory, right: RankedMemory): number {
  return (
    right.score - left.score ||
    right.record.saidAt - left.record.saidAt ||
    right.record.sequence - left.record.sequence
  );
}

/** Scores the candidates, and returns the relevant ones, best first. */
export function rank(
  candidates: readonly Candidate[],
  plan: QueryPlan,
  minRelevance: number,
): RankedMemory[] {
  const signalsOf = createSignalReader(candidates, plan);
  const scored = candidates.map((candidate) => {
    const { record, arms } = candidate;
    const signals = signalsOf(candidate);
    const relevance = relevanceOf(candidate, signals, plan);
    return { record, arms, signals, relevance, score: scoreOf(signals) };
  });
  return keepRelevant(scored, minRelevance, plan.bankSize).sort(bestFirst);
}
