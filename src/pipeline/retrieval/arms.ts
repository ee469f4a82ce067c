import type { Ledger } from "../../ledger/ledger.js";
import { findLatest } from "../../ledger/read-memories.js";
import type { DayRange } from "../../ledger/records.js";
import type { EmbeddingModel } from "../../spi/embedder.js";
import type { GraphStore } from "../../spi/graph-store.js";
import type { EntryFilter, ScoredId } from "../../spi/index-entry.js";
import { findUndeclaredFilters, type IndexStore } from "../../spi/index-store.js";
import type { KeywordStore } from "../../spi/keyword-store.js";
import type { VectorStore } from "../../spi/vector-store.js";
import { startOfDay } from "../../text/calendar.js";
import type { CandidateBudget } from "./effort.js";
import { walkGraph } from "./graph-walk.js";
import type { QueryPlan } from "./query-plan.js";
import type { Arm, RecallTrace } from "./recall-trace.js";

/** People tell of a day in the week that follows it. */
const TELLING_DAYS = 7;

export interface Stores {
  readonly ledger: Ledger;
  readonly vectors: VectorStore;
  readonly keywords: KeywordStore;
  readonly graph: GraphStore;
}

export interface QueryVector {
  readonly model: EmbeddingModel;
  readonly vector: Float32Array;
}

export interface ArmSearch {
  readonly bankId: string;
  readonly plan: QueryPlan;
  readonly filter: EntryFilter;
  readonly budget: CandidateBudget;
  /** Resolves to undefined when the query could not be embedded. */
  readonly queryVector: Promise<QueryVector | undefined>;
  readonly trace: RecallTrace;
}

function idsOf(found: readonly ScoredId[]): string[] {
  return found.map(({ id }) => id);
}

/** The ledger applies every filter anyway, but a store that cannot may propose too few that pass. */
export function checkFilters(
  arm: Arm,
  store: IndexStore,
  { bankId, filter, trace }: Pick<ArmSearch, "bankId" | "filter" | "trace">,
): void {
  for (const name of findUndeclaredFilters(store, filter)) {
    trace.degrade(arm, bankId, `The store cannot filter by ${name}, so it may miss some hits`);
  }
}

async function semanticArm(stores: Stores, search: ArmSearch): Promise<string[] | undefined> {
  const { bankId, filter, budget, trace } = search;
  const query = await search.queryVector;
  if (query === undefined) {
    return undefined;
  }
  checkFilters("semantic", stores.vectors, search);
  return trace.attempt({ arm: "semantic", bankId }, (signal) =>
    stores.vectors.search({ ...query, bankId, filter, limit: budget.semantic }, signal).then(idsOf),
  );
}

function keywordArm(stores: Stores, search: ArmSearch): Promise<string[] | undefined> {
  const { bankId, plan, filter, budget, trace } = search;
  const query = { bankId, terms: plan.terms, filter, limit: budget.keyword };
  checkFilters("keyword", stores.keywords, search);
  return trace.attempt({ arm: "keyword", bankId }, async (signal) =>
    plan.terms.length === 0 ? [] : idsOf(await stores.keywords.search(query, signal)),
  );
}

function withinPeriod({ filter, plan }: ArmSearch, period: DayRange): EntryFilter {
  const lastDay = period.lastDay + (plan.isOpenQuestion ? 0 : TELLING_DAYS);
  const from = startOfDay(period.firstDay, plan.timeZone);
  const to = startOfDay(lastDay + 1, plan.timeZone) - 1;
  return {
    ...filter,
    saidFrom: Math.max(from, filter.saidFrom ?? from),
    saidTo: Math.min(to, filter.saidTo ?? to),
  };
}

/** Proposes what was said in the periods that the query names: the nearest in meaning, or the latest. */
async function temporalArm(stores: Stores, search: ArmSearch): Promise<string[] | undefined> {
  const { bankId, plan, budget, trace } = search;
  if (plan.periods.length === 0) {
    return undefined;
  }
  const query = plan.isOpenQuestion ? undefined : await search.queryVector;
  const limit = budget.temporal;
  const { filters } = stores.vectors.capabilities;
  const filtersByTime = filters.includes("saidFrom") && filters.includes("saidTo");
  return trace.attempt({ arm: "temporal", bankId }, async (signal) => {
    const searches = plan.periods.map((period) => {
      const filter = withinPeriod(search, period);
      return query === undefined || !filtersByTime
        ? stores.ledger.read((session) => findLatest(session, bankId, filter, limit))
        : stores.vectors.search({ ...query, bankId, filter, limit }, signal).then(idsOf);
    });
    return (await Promise.all(searches)).flat();
  });
}

async function graphArm(stores: Stores, search: ArmSearch): Promise<string[] | undefined> {
  const { bankId, plan, filter, budget, trace } = search;
  if (plan.entities.length === 0 || budget.graph === 0) {
    return undefined;
  }
  checkFilters("graph", stores.graph, search);
  return trace.attempt({ arm: "graph", bankId }, async (signal) => {
    const walk = { bankId, entities: plan.entities, filter, limit: budget.graph };
    const { ids, isCapped } = await walkGraph(stores.graph, walk, signal);
    if (isCapped) {
      trace.remark("graph", bankId, "An entity has so many memories that most were skipped");
    }
    return ids;
  });
}

const ARMS = [
  ["semantic", semanticArm],
  ["keyword", keywordArm],
  ["temporal", temporalArm],
  ["graph", graphArm],
] as const;

/** Runs the arms side by side, and returns the version ids that they propose, each with its arms. */
export async function proposeCandidates(
  stores: Stores,
  search: ArmSearch,
): Promise<Map<string, Arm[]>> {
  const results = await Promise.all(
    ARMS.map(async ([arm, run]) => ({ arm, ids: await run(stores, search) })),
  );
  const proposals = new Map<string, Arm[]>();
  for (const { arm, ids } of results) {
    for (const id of new Set(ids)) {
      proposals.set(id, [...(proposals.get(id) ?? []), arm]);
    }
  }
  return proposals;
}
