import type { Days, Lifecycle } from "../config/sections/lifecycle.js";
import type { MemoryAge } from "../ledger/archive-ages.js";
import { DAY_MS } from "../text/calendar.js";

/** Memories that are due, by what is to become of them. */
export interface Verdicts {
  readonly exempt: MemoryAge[];
  readonly delete: MemoryAge[];
  readonly archive: MemoryAge[];
}

/** Sorts out the memories that are due. An exemption comes before deletion, and that before archiving. */
export function judge(
  memories: readonly MemoryAge[],
  ttl: Lifecycle["ttl"],
  now: number,
): Verdicts {
  const overrides = new Map(Object.entries(ttl.fact_type_overrides));
  const hasPassed = (days: Days, since: number): boolean =>
    days !== "never" && now - since >= days * DAY_MS;
  const verdicts: Verdicts = { exempt: [], delete: [], archive: [] };
  for (const memory of memories) {
    const archiveAfter = overrides.get(memory.factType) ?? ttl.archive_after_days;
    const isExpired = hasPassed(ttl.delete_after_days, memory.storedAt);
    const isIdle = !memory.isArchived && hasPassed(archiveAfter, memory.usedAt);
    if (isExpired || isIdle) {
      const isExempt = memory.tags.some((tag) => ttl.exempt_tags.includes(tag));
      const action = isExpired ? "delete" : "archive";
      verdicts[isExempt ? "exempt" : action].push(memory);
    }
  }
  return verdicts;
}
