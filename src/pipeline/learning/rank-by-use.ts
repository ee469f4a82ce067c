import type { Cue } from "../../ledger/cues.js";
import type { Ledger } from "../../ledger/ledger.js";
import { findVersionIds } from "../../ledger/link-sources.js";
import type { Candidate } from "../ranking/evidence.js";
import { bestFirst, type RankedMemory, rank, withSignals } from "../ranking/rank.js";
import { keepRelevant } from "../ranking/relevance.js";
import type { CandidateLoad } from "../retrieval/candidates.js";
import type { RecallTrace } from "../retrieval/recall-trace.js";
import { findVerdicts } from "./lessons.js";
import { importanceSignal } from "./priority.js";
import type { LearningScope } from "./settings.js";
import { spread } from "./spread.js";

/** What Feedback has taught a bank about a query. */
export interface Taught {
  /** By memory id, from -1 to 1. */
  readonly verdicts: ReadonlyMap<string, number>;
  /** The versions to propose. */
  readonly helpfulIds: readonly string[];
}

export interface UseRanking {
  readonly scope: LearningScope;
  readonly load: CandidateLoad;
  readonly taught: Taught;
  readonly minRelevance: number;
  readonly spreads: boolean;
  readonly trace: RecallTrace;
}

export function findTaught(
  ledger: Ledger,
  bankId: string,
  cue: Cue,
  asOf: number | undefined,
): Promise<Taught> {
  return ledger.read(async (session) => {
    const verdicts = await findVerdicts(session, bankId, cue);
    const helpful = [...verdicts].filter(([, verdict]) => verdict > 0).map(([id]) => id);
    const versionIds = await findVersionIds(session, bankId, helpful, asOf);
    return { verdicts, helpfulIds: [...versionIds.values()] };
  });
}

function withUse(memory: RankedMemory, { scope, taught }: UseRanking): RankedMemory {
  const importance = importanceSignal(memory.record, scope.settings);
  const lesson = taught.verdicts.get(memory.record.memoryId) ?? 0;
  if (importance === 0 && lesson === 0) {
    return memory;
  }
  const relevance = Math.max(memory.relevance, lesson);
  return withSignals({ ...memory, relevance }, { importance, lesson });
}

/** Ranks candidates with all that use has taught, and returns the relevant ones, best first. */
export async function rankByUse(
  ledger: Ledger,
  candidates: readonly Candidate[],
  ranking: UseRanking,
): Promise<RankedMemory[]> {
  const { scope, load, minRelevance, trace } = ranking;
  const { plan, tokens } = load.probe;
  // The floor comes last, since a lesson or a link can lift a memory over it.
  const scoreAll = (rivals: readonly Candidate[]): RankedMemory[] =>
    rank(rivals, { plan, tokens, minRelevance: 0 }).map((memory) => withUse(memory, ranking));
  const hitsAmong = (memories: readonly RankedMemory[]): RankedMemory[] =>
    keepRelevant(memories, minRelevance, plan.bankSize).sort(bestFirst);
  const score = (newcomers: readonly Candidate[]): RankedMemory[] =>
    scoreAll([...candidates, ...newcomers]).filter(({ arms }) => arms.includes("spread"));

  const memories = await trace.time("rank", scope.bankId, () => scoreAll(candidates));
  const hits = hitsAmong(memories);
  if (!ranking.spreads || scope.settings.recall_max_depth === 0 || hits.length === 0) {
    return hits;
  }
  return trace.time("spread", scope.bankId, async () =>
    hitsAmong(await spread(ledger, { scope, load, minRelevance, memories, hits, score })),
  );
}
