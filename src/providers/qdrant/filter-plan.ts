import { type EntryFilter, validityInstant } from "../../spi/index-entry.js";
import type { Limits } from "./collection.js";
import { type Bank, type IndexedCondition, inBank } from "./layout.js";

/** As much of a filter as one request may carry. */
export interface FilterPlan {
  readonly must: IndexedCondition[];
  /** False when conditions were left out, which the caller must then check on each result. */
  readonly isComplete: boolean;
}

type Field = IndexedCondition["key"];

function anyOf(key: Field, values: readonly string[] = []): IndexedCondition[] {
  return values.length === 0 ? [] : [{ key, match: { any: [...values] } }];
}

function allOf(key: Field, values: readonly string[] = []): IndexedCondition[] {
  return values.map((value) => ({ key, match: { value } }));
}

/** Those likely to select the fewest points come first, since the last may be left out. */
function toConditions(filter: EntryFilter): IndexedCondition[] {
  const { sessionId, saidFrom, saidTo } = filter;
  const instant = validityInstant(filter);
  const said: IndexedCondition = { key: "saidAt", range: { gte: saidFrom, lte: saidTo } };
  return [
    ...allOf("sessionId", sessionId === undefined ? [] : [sessionId]),
    ...allOf("metadataTokens", filter.metadataTokens),
    ...anyOf("tags", filter.tags),
    ...(saidFrom === undefined && saidTo === undefined ? [] : [said]),
    ...anyOf("category", filter.categories),
    ...anyOf("factType", filter.factTypes),
    { key: "validUntil", range: { gt: instant } },
    { key: "validFrom", range: { lte: instant } },
  ];
}

function countValues({ match }: IndexedCondition): number {
  return match !== undefined && "any" in match ? match.any.length : 1;
}

/** Translates a filter within the collection's limits. The bank's condition is never left out. */
export function planFilter(bank: Bank, filter: EntryFilter, limits: Limits): FilterPlan {
  const wanted = [inBank(bank), ...toConditions(filter)];
  const must = wanted
    .filter((condition) => countValues(condition) <= limits.conditionSize)
    .slice(0, limits.conditions);
  return { must, isComplete: must.length === wanted.length };
}

/** Conditions for `must_not` that leave out these entries, or undefined if they do not fit. */
export function planExclusion(
  ids: readonly string[],
  plan: FilterPlan,
  limits: Limits,
): IndexedCondition[] | undefined {
  const conditions: IndexedCondition[] = [];
  for (let start = 0; start < ids.length; start += limits.conditionSize) {
    conditions.push(...anyOf("entry", ids.slice(start, start + limits.conditionSize)));
  }
  return plan.must.length + conditions.length <= limits.conditions ? conditions : undefined;
}
