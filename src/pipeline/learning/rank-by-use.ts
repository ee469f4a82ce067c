import type { Ledger } from "../../ledger/ledger.js";
import type { Candidate } from "../ranking/evidence.js";
import { bestFirst, type RankedMemory, type RankOptions, rank } from "../ranking/rank.js";
import { keepRelevant } from "../ranking/relevance.js";
import type { CandidateLoad } from "../retrieval/candidates.js";
import type { RecallTrace } from "../retrieval/recall-trace.js";
import { importanceSignal } from "./priority.js";
import type { LearningScope } from "./settings.js";
import { spread } from "./spread.js";

export interface UseRanking {
  readonly scope: LearningScope;
  readonly load: CandidateLoad;
  /** What Feedback on this query says, by memory id, from -1 to 1. */
  readonly verdicts: ReadonlyMap<string, number>;
  readonly minRelevance: number;
  readonly spreads: boolean;
  readonly trace: RecallTrace;
}

/** Ranks candidates with all that use has taught, and returns the relevant ones, best first. */
export async function rankByUse(
  ledger: Ledger,
  candidates: readonly Candidate[],
  ranking: UseRanking,
): Promise<RankedMemory[]> {
  const { scope, load, verdicts, minRelevance, trace } = ranking;
  const { plan, tokens } = load.probe;
  const useOf: RankOptions["useOf"] = (record) => ({
    importance: importanceSignal(record, scope.settings),
    lesson: verdicts.get(record.memoryId) ?? 0,
  });
  const scoreAll = (rivals: readonly Candidate[]): RankedMemory[] =>
    rank(rivals, { plan, tokens, useOf });
  // The floor comes last, since a lesson or a link can lift a memory over it.
  const hitsAmong = (memories: readonly RankedMemory[]): RankedMemory[] =>
    keepRelevant(memories, minRelevance, plan.bankSize).sort(bestFirst);
  const score = (newcomers: readonly Candidate[]): RankedMemory[] =>
    scoreAll([...candidates, ...newcomers]).slice(candidates.length);

  const memories = await trace.time("rank", scope.bankId, () => scoreAll(candidates));
  const hits = hitsAmong(memories);
  if (!ranking.spreads || scope.settings.recall_max_depth === 0 || hits.length === 0) {
    return hits;
  }
  return trace.time("spread", scope.bankId, async () =>
    hitsAmong(await spread(ledger, { scope, load, minRelevance, memories, hits, score })),
  );
}
