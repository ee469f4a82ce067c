import { setImmediate as yieldToEventLoop } from "node:timers/promises";
import { type CensusRow, loadCensusRows } from "../ledger/analytics/census-rows.js";
import type { Ledger } from "../ledger/ledger.js";
import type { EntityLink } from "../spi/graph-store.js";
import { STILL_CURRENT } from "../spi/index-entry.js";
import { DAY_MS } from "../text/calendar.js";

/** A memory is active for this long after a recall has returned it. */
export const ACTIVE_MS = 30 * DAY_MS;

/** Few enough that reading them does not hold up calls. */
const PAGE_ROWS = 250;

/** The counts of a bank's memories that health and utilization share. */
export interface Census {
  total: number;
  active: number;
  neverRecalled: number;
  archived: number;
  entities: number;
  orphanedEntities: number;
  /** When the first of the active memories turns stale. Null with none. */
  nextStaleAt: number | null;
}

export interface CensusOptions {
  readonly bankId: string;
  readonly at: number;
  readonly withSizes: boolean;
  readonly signal: AbortSignal;
  /** Is shown each version, to count what else it likes. */
  readonly visit: (row: CensusRow, isCurrent: boolean) => void;
}

function entitiesOf(row: CensusRow): string[] {
  const links: EntityLink[] = JSON.parse(row.links);
  return links.map(({ entity }) => entity);
}

function countCurrent(census: Census, { last_recalled_at: last }: CensusRow, at: number): void {
  census.total += 1;
  if (last === null) {
    census.neverRecalled += 1;
  } else if (last + ACTIVE_MS > at) {
    census.active += 1;
    census.nextStaleAt = Math.min(census.nextStaleAt ?? last + ACTIVE_MS, last + ACTIVE_MS);
  }
}

/** Counts a bank's memories, a page at a time, while calls go on. */
export async function takeCensus(ledger: Ledger, options: CensusOptions): Promise<Census> {
  const { bankId, at, withSizes, signal, visit } = options;
  const counts = { total: 0, active: 0, neverRecalled: 0, archived: 0 };
  const census: Census = { ...counts, entities: 0, orphanedEntities: 0, nextStaleAt: null };
  const named = new Set<string>();
  const everNamed = new Set<string>();
  let rows: CensusRow[] = [];
  do {
    await yieldToEventLoop();
    signal.throwIfAborted();
    const page = { after: rows.at(-1), limit: PAGE_ROWS, withSizes };
    rows = await ledger.read((session) => loadCensusRows(session, bankId, page));
    for (const row of rows) {
      const isCurrent = row.valid_until === STILL_CURRENT;
      for (const entity of entitiesOf(row)) {
        everNamed.add(entity);
        if (isCurrent) {
          named.add(entity);
        }
      }
      if (isCurrent) {
        countCurrent(census, row, at);
      }
      census.archived += row.is_archived;
      visit(row, isCurrent);
    }
  } while (rows.length === PAGE_ROWS);
  return { ...census, entities: named.size, orphanedEntities: everNamed.size - named.size };
}
