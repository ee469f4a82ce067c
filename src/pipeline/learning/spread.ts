import type { Ledger } from "../../ledger/ledger.js";
import { loadLinks } from "../../ledger/links.js";
import type { Candidate } from "../ranking/evidence.js";
import { type RankedMemory, withSignals } from "../ranking/rank.js";
import { type CandidateLoad, toCandidates } from "../retrieval/candidates.js";
import type { Arm } from "../retrieval/recall-trace.js";
import { pageRank } from "./page-rank.js";
import type { LearningScope } from "./settings.js";
import { type Path, type Terrain, walkLinks } from "./walk-links.js";

/**
 * Links that Feedback has not proved mostly repeat what the arms found, and weighing them more
 * loses as many right hits as it wins. So they only break ties.
 */
const UNPROVEN_TRUST = 0.01;

export interface Spreading {
  readonly scope: LearningScope;
  /** How the candidates were loaded. Newcomers pass the same filter. */
  readonly load: CandidateLoad;
  readonly minRelevance: number;
  /** Every candidate, relevant or not. */
  readonly memories: readonly RankedMemory[];
  /** The relevant ones, best first. */
  readonly hits: readonly RankedMemory[];
  /** Scores memories that no arm proposed. */
  score(newcomers: readonly Candidate[]): RankedMemory[];
}

/** Each seed's odds, as a share of the best one's. */
function sharesOf(seeds: readonly RankedMemory[]): Map<string, number> {
  const oddsOf = ({ score }: RankedMemory): number => score / Math.max(Number.EPSILON, 1 - score);
  const best = Math.max(...seeds.map(oddsOf));
  return new Map(seeds.map((seed) => [seed.record.memoryId, oddsOf(seed) / best]));
}

/** From 1 at no age, down to 1 less `recency_weight`. */
function freshness(ageMs: number, { settings }: LearningScope): number {
  const { recency_weight: weight, recency_halflife: halflife } = settings;
  return 1 - weight + weight * 0.5 ** (ageMs / 1000 / halflife);
}

/** Only Feedback takes a link above `edge_weight_default`. */
function trustIn({ strength }: Path, { settings }: LearningScope): number {
  return UNPROVEN_TRUST + Math.max(0, strength - settings.edge_weight_default);
}

async function loadNewcomers(
  load: CandidateLoad,
  memoryIds: readonly string[],
): Promise<Candidate[]> {
  const profiles = await load.records.memories(memoryIds);
  const proposals = new Map(profiles.map(({ record }): [string, Arm[]] => [record.id, ["spread"]]));
  return toCandidates(profiles, { ...load, proposals, seeds: 0 });
}

/**
 * Spreads from the best hits over links. The memories that most rank reaches gain the `spread`
 * signal, and their seed's relevance as far as the path carries it. Returns all, with newcomers.
 */
export async function spread(ledger: Ledger, spreading: Spreading): Promise<RankedMemory[]> {
  const { scope, load, minRelevance, memories } = spreading;
  const seeds = spreading.hits.slice(0, scope.settings.recall_seed_top_k);
  const shares = sharesOf(seeds);
  const relevances = new Map(seeds.map(({ record, relevance }) => [record.memoryId, relevance]));
  const carried = ({ memoryIds: [seed = ""], strength }: Path): number =>
    strength * (relevances.get(seed) ?? 0);
  const admitted = new Set(memories.map(({ record }) => record.memoryId));
  const newcomers: Candidate[] = [];

  const terrain: Terrain = {
    loadLinks: (ids) => ledger.read((session) => loadLinks(session, scope.bankId, ids)),
    async admit(paths) {
      // One that no arm proposed is worth loading only if the path would make it a hit.
      const wanted = paths.filter(
        (path) => !admitted.has(path.end) && carried(path) >= minRelevance,
      );
      const ids = wanted.map(({ end }) => end);
      for (const newcomer of ids.length > 0 ? await loadNewcomers(load, ids) : []) {
        newcomers.push(newcomer);
        admitted.add(newcomer.own.record.memoryId);
      }
      return paths.filter(({ end }) => admitted.has(end));
    },
  };
  const { edges, paths } = await walkLinks(shares, terrain, scope);
  const ranks = pageRank(shares, edges);
  const scored = newcomers.length > 0 ? spreading.score(newcomers) : [];
  const rivals = [...memories, ...scored];
  // Age counts from the newest rival and not from the clock, so that a recall can be repeated.
  const latest = Math.max(...rivals.map(({ record }) => record.saidAt));
  const reached = rivals
    .flatMap((memory) => {
      const { record } = memory;
      const path = paths.get(record.memoryId);
      if (path === undefined) {
        return [];
      }
      const rank = Math.min(1, ranks.get(record.memoryId) ?? 0);
      const value = rank * trustIn(path, scope) * freshness(latest - record.saidAt, scope);
      return { memory, path, value };
    })
    .sort((left, right) => right.value - left.value)
    .slice(0, scope.settings.recall_max_paths);

  const result = new Map(memories.map((memory) => [memory.record.id, memory]));
  for (const { memory, path, value } of reached) {
    const relevance = Math.max(memory.relevance, carried(path));
    result.set(memory.record.id, withSignals({ ...memory, path, relevance }, { spread: value }));
  }
  return [...result.values()];
}
