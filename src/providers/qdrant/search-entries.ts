import { matchesFilter, type ScoredId } from "../../spi/index-entry.js";
import type { VectorQuery } from "../../spi/vector-store.js";
import type { Collection } from "./collection.js";
import { planExclusion, planFilter } from "./filter-plan.js";
import { attributesSchema, type Bank, entrySchema, type IndexedCondition } from "./layout.js";

/** Most entries have one chunk, so a first page with half as many again nearly always fills a search. */
const FIRST_PAGE_FACTOR = 1.5;
/** A page that fell short shows that entries are long, or that few pass the filter. */
const PAGE_GROWTH = 4;

/**
 * Finds the nearest entries by reading the nearest chunks until they name enough of them. Qdrant's
 * own grouping gives up after a few rounds, and cannot be paged within strict mode's limit.
 */
export async function searchEntries(
  collection: Collection,
  bank: Bank,
  query: VectorQuery,
  signal: AbortSignal,
): Promise<ScoredId[]> {
  const { limits } = collection;
  const plan = planFilter(bank, query.filter, limits);
  const fields = ["entry", ...(plan.isComplete ? [] : attributesSchema.keyof().options)];
  const vector = Array.from(query.vector);
  const seen = new Set<string>();
  const found: ScoredId[] = [];
  let pageSize = Math.min(Math.ceil(query.limit * FIRST_PAGE_FACTOR), limits.pageSize);
  let excluded: IndexedCondition[] | undefined;
  let offset = 0;

  while (found.length < query.limit) {
    const request = {
      ...collection.reading,
      query: vector,
      filter: { must: plan.must, must_not: excluded },
      limit: pageSize,
      offset,
      with_payload: fields,
    };
    const { points } = await collection.connection.send(signal, (api, init) =>
      api.queryPoints(request, init),
    );
    for (const { payload, score } of points) {
      const id = entrySchema.parse(payload).entry;
      const passes =
        plan.isComplete || matchesFilter(attributesSchema.parse(payload), query.filter);
      if (passes && !seen.has(id)) {
        // Rounding can take a cosine just past its range.
        found.push({ id, score: Math.max(-1, Math.min(1, score)) });
      }
      seen.add(id);
    }
    if (points.length < pageSize) {
      break;
    }
    // An offset is the last resort: it goes through all of a long entry's chunks, and can pass over
    // a point whose score ties at the edge of a page.
    const exclusion = planExclusion([...seen], plan, limits);
    excluded = exclusion ?? excluded;
    offset = exclusion === undefined ? offset + points.length : 0;
    pageSize = Math.min(pageSize * PAGE_GROWTH, limits.pageSize);
  }
  // The search is approximate, so a later page can hold a better hit.
  return found.sort((first, second) => second.score - first.score).slice(0, query.limit);
}
