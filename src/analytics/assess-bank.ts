import { loadActivity } from "../ledger/analytics/activity.js";
import { countErasures, findReport } from "../ledger/analytics/reports.js";
import type { Ledger } from "../ledger/ledger.js";
import type { BankRow } from "../ledger/schema.js";
import type { Activity } from "../ledger/tables/analytics.js";
import { DAY_MS, HOUR_MS } from "../text/calendar.js";
import { sumActivity } from "./activity.js";
import { type Census, takeCensus } from "./census.js";
import type { AnalyticsDependencies } from "./dependencies.js";
import { startOfLastDays } from "./periods.js";
import type { Draft } from "./store-reports.js";

/** Health rests on this many UTC days of traffic, today among them: a week evens out weekends. */
const HEALTH_DAYS = 7;

/** Other names are callers' own words, which a stored assessment must not hold. */
const KNOWN_FACT_TYPES = ["world", "experience", "observation"];

/** What a bank holds. */
interface Holdings {
  readonly countedAt: number;
  /** The bank's `written_at` by then, which each write and each counted recall moves. */
  readonly writtenAt: number;
  readonly census: Census;
  readonly factTypes: Record<string, number>;
}

/** All that a bank's health is worked out from. It is stored as JSON, and holds only numbers. */
export interface Measurements {
  readonly assessedAt: number;
  readonly ageMs: number;
  readonly activity: Activity;
  /** How long that traffic took, and at least one, so that a new bank's rate is not inflated. */
  readonly hours: number;
  readonly holdings: Holdings;
  readonly erased: number;
}

export async function findMeasurements(
  ledger: Ledger,
  bankId: string,
): Promise<Measurements | undefined> {
  const row = await ledger.read((session) => findReport(session, bankId, "health"));
  return row && JSON.parse(row.body);
}

async function countHoldings(
  ledger: Ledger,
  bank: BankRow,
  at: number,
  signal: AbortSignal,
): Promise<Holdings> {
  const factTypes: Record<string, number> = {};
  const census = await takeCensus(ledger, {
    bankId: bank.id,
    at,
    withSizes: false,
    signal,
    visit({ fact_type: factType }, isCurrent) {
      if (isCurrent) {
        const name = KNOWN_FACT_TYPES.includes(factType) ? factType : "other";
        factTypes[name] = (factTypes[name] ?? 0) + 1;
      }
    },
  });
  return { countedAt: at, writtenAt: bank.written_at, census, factTypes };
}

function isStillTrue(
  { countedAt, writtenAt, census }: Holdings,
  bank: BankRow,
  at: number,
): boolean {
  // A replica whose clock is behind can write without moving `written_at`, hence the other checks.
  const isUntouched = bank.written_at === writtenAt && bank.memory_count === census.total;
  return isUntouched && at < Math.min(census.nextStaleAt ?? Infinity, countedAt + DAY_MS);
}

/** Measures a bank now. Its memories are not counted again if `earlier` still holds for them. */
export async function assessBank(
  { ledger, now }: AnalyticsDependencies,
  bank: BankRow,
  signal: AbortSignal,
  earlier?: Measurements,
): Promise<Draft<Measurements>> {
  const at = now();
  const from = startOfLastDays(HEALTH_DAYS, at);
  const days = await ledger.read((session) => loadActivity(session, bank.id, DAY_MS, from));
  const { memories: erased } = await ledger.read((session) => countErasures(session, bank.id));
  const holdings =
    earlier !== undefined && isStillTrue(earlier.holdings, bank, at)
      ? earlier.holdings
      : await countHoldings(ledger, bank, at, signal);
  const body = {
    assessedAt: at,
    ageMs: at - bank.created_at,
    activity: sumActivity(days),
    hours: Math.max(1, (at - Math.max(from, bank.created_at)) / HOUR_MS),
    holdings,
    erased,
  };
  return { bank, kind: "health", madeAt: at, memoryCount: holdings.census.total, body };
}
