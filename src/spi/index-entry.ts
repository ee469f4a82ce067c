/** The `validUntil` of a version that nothing has replaced: the last millisecond of year 9999. */
export const STILL_CURRENT = 253_402_300_799_999;

/** What an index knows of one version of a memory, for filtering. Times are Unix milliseconds. */
export interface EntryAttributes {
  readonly tags: readonly string[];
  readonly factType: string;
  readonly category: string;
  /** Empty when the memory belongs to no conversation. */
  readonly sessionId: string;
  /** One opaque token for each top-level metadata key with its value. */
  readonly metadataTokens: readonly string[];
  /** When it was said or, if that is not known, first stored. */
  readonly saidAt: number;
  /** The version is current from `validFrom`, included, to `validUntil`, excluded. */
  readonly validFrom: number;
  readonly validUntil: number;
}

/** What every entry of every index has. Ids are unique only within a bank. */
export interface IndexEntry {
  readonly id: string;
  /** Rises whenever the entry changes. A store only keeps it, for `scan` to report. */
  readonly revision: number;
  readonly attributes: EntryAttributes;
}

/** Conditions that must all hold. An absent field or an empty list sets no condition. */
export interface EntryFilter {
  /** Any of. */
  readonly tags?: readonly string[];
  /** Any of. */
  readonly factTypes?: readonly string[];
  /** Any of. */
  readonly categories?: readonly string[];
  readonly sessionId?: string;
  /** All of. */
  readonly metadataTokens?: readonly string[];
  /** Bounds on `saidAt`, both included. */
  readonly saidFrom?: number;
  readonly saidTo?: number;
  /** Selects the versions that were current at this instant. Absent: those that still are. */
  readonly asOf?: number;
}

/** An index's proposal. The ledger decides whether it becomes a hit. */
export interface ScoredId {
  readonly id: string;
  /** Higher is better. */
  readonly score: number;
}

/** The instant at which a version must be valid to pass `filter`. */
export function validityInstant(filter: EntryFilter): number {
  return Math.min(filter.asOf ?? Number.POSITIVE_INFINITY, STILL_CURRENT - 1);
}

/** The meaning of a filter, which every store must match. */
export function matchesFilter(entry: EntryAttributes, filter: EntryFilter): boolean {
  const instant = validityInstant(filter);
  return (
    entry.validFrom <= instant &&
    instant < entry.validUntil &&
    (filter.saidFrom === undefined || entry.saidAt >= filter.saidFrom) &&
    (filter.saidTo === undefined || entry.saidAt <= filter.saidTo) &&
    (filter.sessionId === undefined || entry.sessionId === filter.sessionId) &&
    (!filter.factTypes?.length || filter.factTypes.includes(entry.factType)) &&
    (!filter.categories?.length || filter.categories.includes(entry.category)) &&
    (!filter.tags?.length || filter.tags.some((tag) => entry.tags.includes(tag))) &&
    (filter.metadataTokens?.every((token) => entry.metadataTokens.includes(token)) ?? true)
  );
}
