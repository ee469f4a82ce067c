import { findBank } from "../../ledger/banks.js";
import type { Cue } from "../../ledger/cues.js";
import type { Ledger } from "../../ledger/ledger.js";
import { findLaggingTargets } from "../../ledger/outbox-tasks.js";
import type { Span } from "../../ledger/records.js";
import { countTerms } from "../../ledger/term-statistics.js";
import type { EmbeddingModel } from "../../spi/embedder.js";
import type { EntryFilter } from "../../spi/index-entry.js";
import { findRecordedConflicts } from "../derivation/recorded-conflicts.js";
import type { QueryEmbedding } from "../embedding/ready-model.js";
import { toCue } from "../learning/cue.js";
import { findNearLessons, findVerdicts } from "../learning/lessons.js";
import { rankByUse } from "../learning/rank-by-use.js";
import type { LearningScope } from "../learning/settings.js";
import type { RankedMemory } from "../ranking/rank.js";
import type { BankRecords, OpenRecords } from "../records/bank-records.js";
import type { Conflict } from "../tensions/find-tensions.js";
import { proposeCandidates, type Stores } from "./arms.js";
import { loadCandidates } from "./candidates.js";
import type { CandidateBudget } from "./effort.js";
import type { BankResult } from "./multi-bank.js";
import { type ParsedQuery, planQuery, type QueryPlan, termsToCount } from "./query-plan.js";
import { chooseQueryTokens, weightQueryVector } from "./query-tokens.js";
import type { Arm, RecallTrace } from "./recall-trace.js";
import { type Reranking, rerank } from "./rerank.js";
import { type Supersession, supersede } from "./supersede.js";

/** The arms that have an index of their own, which is the outbox target of the same name. */
const INDEXED_ARMS = ["semantic", "keyword", "graph"] as const;

export interface SearchSources extends Stores {
  readonly openRecords: OpenRecords;
}

export interface EmbeddedQuery extends QueryEmbedding {
  readonly model: EmbeddingModel;
}

/** A search, the same for every bank that it covers. */
export interface Search {
  readonly query: ParsedQuery;
  /** The query as a model may see it. */
  readonly maskedQuery: string;
  readonly learning: Omit<LearningScope, "bankId">;
  /** Resolves to undefined when the query could not be embedded. */
  readonly embedding: Promise<EmbeddedQuery | undefined>;
  readonly filter: EntryFilter;
  readonly budget: CandidateBudget;
  readonly minRelevance: number;
  readonly reranking?: Reranking | undefined;
  readonly supersession?: Supersession | undefined;
  readonly trace: RecallTrace;
}

/** A relevant memory, with what is needed to pick its best passage. */
export interface Match extends RankedMemory {
  readonly plan: QueryPlan;
  readonly queryVector: Float32Array | undefined;
  /** Its best passage, if a stage has already picked that. */
  readonly passage?: Span;
  /** The contradictions in which it is the newer. */
  readonly conflicts?: readonly Conflict[];
}

/** Fits the query to a bank, and notes which of `indexes` are behind it. Undefined if there is no such bank. */
export function planFor(
  ledger: Ledger,
  bankId: string,
  search: Pick<Search, "query" | "trace">,
  indexes: readonly Arm[],
): Promise<QueryPlan | undefined> {
  return ledger.read(async (session) => {
    const [bank, counts, lagging] = await Promise.all([
      findBank(session, bankId),
      countTerms(session, bankId, termsToCount(search.query)),
      findLaggingTargets(session, bankId, indexes),
    ]);
    for (const arm of indexes.filter((name) => lagging.includes(name))) {
      search.trace.degrade(arm, bankId, "The index is still catching up with the bank");
    }
    return bank && planQuery(search.query, bank, counts);
  });
}

async function proposeHelpful(
  records: BankRecords,
  verdicts: ReadonlyMap<string, number>,
  proposals: Map<string, Arm[]>,
): Promise<void> {
  const helpfulIds = [...verdicts].filter(([, verdict]) => verdict > 0).map(([id]) => id);
  for (const { record } of helpfulIds.length > 0 ? await records.memories(helpfulIds) : []) {
    proposals.set(record.id, [...(proposals.get(record.id) ?? []), "feedback"]);
  }
}

/** Finds and ranks the memories of one bank that bear on a query. */
export async function searchBank(
  stores: SearchSources,
  bankId: string,
  search: Search,
): Promise<BankResult<Match> & { readonly cue?: Cue }> {
  const { filter, budget, trace } = search;
  const plan = await trace.time("plan", bankId, () =>
    planFor(stores.ledger, bankId, search, INDEXED_ARMS),
  );
  if (plan === undefined) {
    return { matches: [], candidateCount: 0 };
  }
  const pendingVector = search.embedding.then(
    (embedding) =>
      embedding && { model: embedding.model, vector: weightQueryVector(embedding, plan) },
  );
  const words = toCue({ text: search.maskedQuery, query: search.query, plan });
  // All that needs no vector is done while the model is at work.
  const [proposals, lessons] = await Promise.all([
    proposeCandidates(stores, { bankId, plan, filter, budget, queryVector: pendingVector, trace }),
    trace.time("lessons", bankId, () =>
      stores.ledger.read((session) => findNearLessons(session, bankId, words)),
    ),
  ]);
  const queryVector = await pendingVector;
  const model = queryVector?.model.id;
  const cue = {
    ...words,
    embedding: queryVector && { model: queryVector.model.id, vector: queryVector.vector },
  };
  const verdicts = findVerdicts(cue, lessons);
  const embedding = await search.embedding;
  const tokens = embedding && budget.matchesTokens ? chooseQueryTokens(embedding, plan) : [];
  const probe = { plan, vector: queryVector?.vector, tokens };
  const records = await stores.openRecords(
    { bankId, model, withSigns: tokens.length > 0 },
    filter.asOf,
  );
  const load = { records, proposals, probe, filter, seeds: budget.seeds };
  const candidates = await trace.time("load", bankId, async () => {
    await proposeHelpful(records, verdicts, proposals);
    return loadCandidates(load);
  });
  const ranked = await rankByUse(stores.ledger, candidates, {
    scope: { ...search.learning, bankId },
    load,
    verdicts,
    minRelevance: search.minRelevance,
    spreads: budget.spreads,
    trace,
  });
  // In place, since copying each would take a third as long as ranking it.
  const asked = { plan, queryVector: queryVector?.vector };
  const matches = ranked.map((memory) => Object.assign(memory, asked));
  const reranked = search.reranking ? await rerank(matches, search.reranking, trace) : matches;
  const { query, supersession } = search;
  return {
    matches: supersession
      ? await trace.time("supersede", bankId, async () => {
          const records = reranked.map((match) => match.record);
          const recorded = await findRecordedConflicts(stores.ledger, records, filter);
          return supersede(reranked, query, supersession, recorded);
        })
      : reranked,
    candidateCount: candidates.length,
    cue,
  };
}
