import type { EmbeddedRecord } from "../../ledger/records.js";
import type { Path } from "../learning/walk-links.js";
import type { QueryPlan } from "../retrieval/query-plan.js";
import type { QueryToken } from "../retrieval/query-tokens.js";
import type { Arm } from "../retrieval/recall-trace.js";
import { findFollowing } from "./among-turns.js";
import type { Candidate } from "./evidence.js";
import type { Profile } from "./profile.js";
import { relevanceOf } from "./relevance.js";
import { readSignals } from "./signals.js";
import { sumOf } from "./sum-signals.js";
import { type Signals, WEIGHTINGS, type Weighting } from "./weights.js";

/** The step in the sum of signals that multiplies a score's odds by e. */
const SCORE_SCALE = 4;

export interface RankedMemory {
  readonly record: EmbeddedRecord;
  readonly profile: Profile;
  readonly arms: readonly Arm[];
  readonly signals: Signals;
  readonly weighting: Weighting;
  readonly relevance: number;
  /** Of each signal times its weight. */
  readonly sum: number;
  readonly score: number;
  /** The strongest way in which rank spread to it, if any did. */
  readonly path: Path | undefined;
}

export interface RankOptions {
  readonly plan: QueryPlan;
  /** Empty unless the candidates have been matched against them. */
  readonly tokens: readonly QueryToken[];
  /** What use has taught of a memory. A lesson also vouches for its relevance. */
  useOf(record: EmbeddedRecord): Pick<Signals, "importance" | "lesson">;
}

/** One fixed curve, not fitted to the query's other candidates, so that scores can be compared. */
function scoreOf(sum: number, { midpoint }: Weighting): number {
  return 1 / (1 + Math.exp((midpoint - sum) / SCORE_SCALE));
}

/** The same memory, scored again with signals that came later. */
export function withSignals<Memory extends RankedMemory>(
  memory: Memory,
  later: Partial<Signals>,
): Memory {
  const signals = Object.assign({ ...memory.signals }, later);
  const sum = sumOf(signals, memory.weighting.weights);
  return { ...memory, signals, sum, score: scoreOf(sum, memory.weighting) };
}

/** Ties go to the newer. */
export function bestFirst(left: RankedMemory, right: RankedMemory): number {
  return (
    right.score - left.score ||
    right.record.saidAt - left.record.saidAt ||
    right.record.sequence - left.record.sequence
  );
}

/** Scores the candidates, relevant or not, and returns them in their order. */
export function rank(candidates: readonly Candidate[], options: RankOptions): RankedMemory[] {
  const { plan, tokens } = options;
  const hasTokens = tokens.length > 0 && candidates.some(({ own }) => own.tokenMatches);
  const weighting = hasTokens ? WEIGHTINGS.withTokens : WEIGHTINGS.plain;
  const measured = readSignals(candidates, plan, hasTokens ? tokens : []);
  const sums = measured.map(({ signals }) => sumOf(signals, weighting.weights));
  const records = candidates.map(({ own }) => own.record);
  const following = findFollowing(records, sums);
  return measured.map(({ candidate, signals }, index) => {
    const { record, profile } = candidate.own;
    const { importance, lesson } = options.useOf(record);
    signals.follows_hit = following[index] ?? 0;
    signals.importance = importance;
    signals.lesson = lesson;
    const sum = sumOf(signals, weighting.weights);
    const relevance = Math.max(relevanceOf(candidate, signals, plan), lesson);
    const score = scoreOf(sum, weighting);
    return {
      record,
      profile,
      arms: candidate.arms,
      signals,
      weighting,
      relevance,
      sum,
      score,
      path: undefined,
    };
  });
}
