import { type Attributes, type Filter, FilterKind } from "../gen/astrocyte/plugin/v1/index_pb.js";

/** The conditions that `matchesFilter` applies, for a store's `capabilities.filters`. */
export const ALL_FILTERS: FilterKind[] = [
  FilterKind.TAGS,
  FilterKind.FACT_TYPES,
  FilterKind.CATEGORIES,
  FilterKind.SESSION_ID,
  FilterKind.METADATA_TOKENS,
  FilterKind.SAID_FROM,
  FilterKind.SAID_TO,
];

function hasAny(held: readonly string[], wanted: readonly string[]): boolean {
  return wanted.length === 0 || wanted.some((value) => held.includes(value));
}

/** Whether an entry passes a search's filter. Apply it before the limit. */
export function matchesFilter(
  attributes: Attributes | undefined,
  filter: Filter | undefined,
): boolean {
  if (attributes === undefined || filter === undefined) {
    return filter === undefined;
  }
  return (
    attributes.validFromMs <= filter.validAtMs &&
    filter.validAtMs < attributes.validUntilMs &&
    hasAny(attributes.tags, filter.tags) &&
    hasAny([attributes.factType], filter.factTypes) &&
    hasAny([attributes.category], filter.categories) &&
    (filter.sessionId === undefined || attributes.sessionId === filter.sessionId) &&
    filter.metadataTokens.every((token) => attributes.metadataTokens.includes(token)) &&
    (filter.saidFromMs === undefined || attributes.saidAtMs >= filter.saidFromMs) &&
    (filter.saidToMs === undefined || attributes.saidAtMs <= filter.saidToMs)
  );
}
