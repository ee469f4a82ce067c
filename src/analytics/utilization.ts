import { countErasures } from "../ledger/analytics/reports.js";
import type { BankRow } from "../ledger/schema.js";
import { type Census, takeCensus } from "./census.js";
import type { AnalyticsDependencies } from "./dependencies.js";
import type { Draft } from "./store-reports.js";

const TOP_RECALLED = 10;

/** Callers can give each memory a tag of its own, and a report must stay small. */
const TOP_LABELS = 100;

/** A tag, a fact type or a memory's id, with its count. */
interface Tally {
  readonly name: string;
  readonly count: number;
}

/** It is stored as JSON, with no memory's text. That is read when the report is shown. */
export interface Utilization {
  readonly madeAt: number;
  readonly census: Census;
  readonly topRecalled: readonly (Tally & { readonly lastRecalledAt: number })[];
  readonly factTypes: readonly Tally[];
  readonly tags: readonly Tally[];
  readonly bytes: number;
}

function compareTallies(left: Tally, right: Tally): number {
  return right.count - left.count || (left.name < right.name ? -1 : 1);
}

/** Adds to a sorted list of the highest counts. Sorting all of a large bank's would hold up calls. */
function keepHighest<Entry extends Tally>(top: Entry[], entry: Entry, size: number): void {
  const last = top[size - 1];
  if (last === undefined || compareTallies(entry, last) < 0) {
    top.splice(top.findLastIndex((each) => compareTallies(each, entry) < 0) + 1, 0, entry);
    top.splice(size);
  }
}

function commonest(counts: ReadonlyMap<string, number>): Tally[] {
  const top: Tally[] = [];
  for (const [name, count] of counts) {
    keepHighest(top, { name, count }, TOP_LABELS);
  }
  return top;
}

function countEach(counts: Map<string, number>, names: readonly string[]): void {
  for (const name of new Set(names)) {
    counts.set(name, (counts.get(name) ?? 0) + 1);
  }
}

/** Works out which of a bank's memories are being used. */
export async function measureUtilization(
  { ledger, now }: AnalyticsDependencies,
  bank: BankRow,
  signal: AbortSignal,
): Promise<Draft<Utilization>> {
  const madeAt = now();
  const { erasures } = await ledger.read((session) => countErasures(session, bank.id));
  const topRecalled: Utilization["topRecalled"][number][] = [];
  const factTypes = new Map<string, number>();
  const tags = new Map<string, number>();
  let bytes = 0;
  const census = await takeCensus(ledger, {
    bankId: bank.id,
    at: madeAt,
    withSizes: true,
    signal,
    visit(row, isCurrent) {
      bytes += row.bytes;
      if (!isCurrent) {
        return;
      }
      countEach(factTypes, [row.fact_type]);
      countEach(tags, JSON.parse(row.tags));
      const { memory_id: name, recall_count: count, last_recalled_at: lastRecalledAt } = row;
      if (count !== null && lastRecalledAt !== null) {
        keepHighest(topRecalled, { name, count, lastRecalledAt }, TOP_RECALLED);
      }
    },
  });
  const labels = { factTypes: commonest(factTypes), tags: commonest(tags) };
  const body = { madeAt, census, topRecalled, bytes, ...labels };
  return { bank, kind: "utilization", madeAt, memoryCount: census.total, erasures, body };
}
