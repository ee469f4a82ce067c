import type { Ledger } from "../../ledger/ledger.js";
import { ENGINE_INDEX, type Engine } from "../../spi/engine.js";
import type { EntryFilter } from "../../spi/index-entry.js";
import { checkFilters } from "../retrieval/arms.js";
import type { BankResult } from "../retrieval/multi-bank.js";
import type { ParsedQuery, QueryPlan } from "../retrieval/query-plan.js";
import type { RecallTrace } from "../retrieval/recall-trace.js";
import { planFor } from "../retrieval/search-bank.js";
import { type VerifiedHit, verifyHits } from "./verify-hits.js";

/** When the ledger drops too many hits, the engine is asked for this many times more, up to a bound. */
const WIDENING = 4;
const MAX_LIMIT = 1000;

export interface EngineSource {
  readonly ledger: Ledger;
  readonly engine: Engine;
  readonly minRelevance: number;
}

export interface EngineSearch {
  readonly query: ParsedQuery;
  readonly maskedQuery: string;
  readonly filter: EntryFilter;
  readonly maxResults: number;
  /** How many hits to ask for at first. */
  readonly limit: number;
  readonly trace: RecallTrace;
}

/** A memory that the engine found, with what is needed to pick its best passage. */
export interface EngineMatch extends VerifiedHit {
  readonly plan: QueryPlan;
}

/** Makes one hit of each memory, with its best score and each wording that the engine gave it. */
function joinByMemory(hits: readonly VerifiedHit[]): VerifiedHit[] {
  const groups = new Map<string, { best: VerifiedHit; wordings: Set<string> }>();
  for (const hit of hits.toSorted((left, right) => right.score - left.score)) {
    const group = groups.get(hit.record.id) ?? { best: hit, wordings: new Set() };
    group.wordings.add(hit.wording);
    groups.set(hit.record.id, group);
  }
  return [...groups.values()].map(({ best, wordings }) => ({
    ...best,
    wording: wordings.has("") ? "" : [...wordings].join("\n"),
  }));
}

/** Asks the engine about one bank, and keeps what the ledger lets through. */
export async function searchEngineBank(
  { ledger, engine, minRelevance }: EngineSource,
  bankId: string,
  search: EngineSearch,
): Promise<BankResult<EngineMatch>> {
  const { maskedQuery, filter, maxResults, trace } = search;
  const plan = await trace.time("plan", bankId, () =>
    planFor(ledger, bankId, search, [ENGINE_INDEX]),
  );
  let result: BankResult<EngineMatch> = { matches: [], candidateCount: 0 };
  if (plan === undefined) {
    return result;
  }
  for (let limit = search.limit; ; limit = Math.min(limit * WIDENING, MAX_LIMIT)) {
    const hits = await trace.attempt({ arm: ENGINE_INDEX, bankId }, (signal) =>
      engine.recall({ bankId, query: maskedQuery, filter, limit }, signal),
    );
    if (hits === undefined) {
      break;
    }
    const relevant = hits.filter(({ score }) => score >= minRelevance);
    if (relevant.length < hits.length) {
      trace.remark(ENGINE_INDEX, bankId, "Some hits scored below recall_min_relevance");
    }
    const verified = await trace.time("load", bankId, () =>
      verifyHits(ledger, { bankId, filter }, relevant),
    );
    const matches = joinByMemory(verified).map((hit) => ({ ...hit, plan }));
    result = { matches, candidateCount: hits.length };

    const ceiling = Math.min(engine.capabilities.maxRecallResults, MAX_LIMIT);
    const hasNoMore = relevant.length < Math.min(limit, ceiling);
    if (hasNoMore || matches.length >= maxResults) {
      break;
    }
    if (limit >= ceiling) {
      trace.degrade(ENGINE_INDEX, bankId, `The engine gives at most ${ceiling} hits, and has more`);
      break;
    }
  }
  checkFilters(ENGINE_INDEX, engine, { bankId, filter, trace });
  return result;
}
