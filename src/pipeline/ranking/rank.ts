import type { EmbeddedRecord } from "../../ledger/records.js";
import type { Path } from "../learning/walk-links.js";
import type { QueryPlan } from "../retrieval/query-plan.js";
import type { QueryToken } from "../retrieval/query-tokens.js";
import type { Arm } from "../retrieval/recall-trace.js";
import { findFollowing } from "./among-turns.js";
import type { Candidate } from "./evidence.js";
import { keepRelevant, relevanceOf } from "./relevance.js";
import { createSignalReader } from "./signals.js";
import { SIGNAL_NAMES, type Signals, WEIGHTINGS, type Weighting } from "./weights.js";

/** The step in the sum of signals that multiplies a score's odds by e. */
const SCORE_SCALE = 4;

export interface RankedMemory {
  readonly record: EmbeddedRecord;
  readonly arms: readonly Arm[];
  readonly signals: Signals;
  readonly weighting: Weighting;
  readonly relevance: number;
  readonly score: number;
  /** The strongest way in which rank spread to it, if any did. */
  readonly path?: Path;
}

export interface RankOptions {
  readonly plan: QueryPlan;
  /** Empty unless the candidates have been matched against them. */
  readonly tokens: readonly QueryToken[];
  readonly minRelevance: number;
}

export function sumOf(signals: Signals, { weights }: Weighting): number {
  return SIGNAL_NAMES.reduce((total, name) => total + (weights.get(name) ?? 0) * signals[name], 0);
}

/** The same memory, scored again with signals that came later. */
export function withSignals<Memory extends RankedMemory>(
  memory: Memory,
  later: Partial<Signals>,
): Memory {
  const { weighting } = memory;
  const signals = { ...memory.signals, ...later };
  // One fixed curve, not fitted to the query's other candidates, so that scores can be compared.
  const score = 1 / (1 + Math.exp((weighting.midpoint - sumOf(signals, weighting)) / SCORE_SCALE));
  return { ...memory, signals, score };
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
export function rank(candidates: readonly Candidate[], options: RankOptions): RankedMemory[] {
  const { plan, minRelevance } = options;
  const hasTokens = candidates.some(({ tokenMatches }) => tokenMatches !== undefined);
  const weighting = hasTokens ? WEIGHTINGS.withTokens : WEIGHTINGS.plain;
  const signalsOf = createSignalReader(candidates, plan, hasTokens ? options.tokens : []);
  const measured = candidates.map((candidate) => {
    const { record, arms } = candidate;
    const signals = signalsOf(candidate);
    const relevance = relevanceOf(candidate, signals, plan);
    return { record, arms, signals, weighting, relevance, score: 0 };
  });
  const following = findFollowing(
    measured.map(({ record }) => record),
    measured.map(({ signals }) => sumOf(signals, weighting)),
  );
  const scored = measured.map((memory, index) =>
    withSignals(memory, { follows_hit: following[index] ?? 0 }),
  );
  return keepRelevant(scored, minRelevance, plan.bankSize).sort(bestFirst);
}
