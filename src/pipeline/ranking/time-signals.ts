import type { DayRange, MemoryRecord } from "../../ledger/records.js";
import { dayOf } from "../../text/calendar.js";
import { hasVagueTime } from "../dates/find-dates.js";
import type { QueryPlan } from "../retrieval/query-plan.js";
import type { Signals } from "./weights.js";

/** The days over which nearness to a period falls by e. Things are told after they happen. */
const FADE_DAYS = { after: 7, before: 2 };

function nearness(day: number, period: DayRange): number {
  const daysAfter = Math.max(0, day - period.lastDay);
  const daysBefore = Math.max(0, period.firstDay - day);
  return Math.exp(-daysAfter / FADE_DAYS.after - daysBefore / FADE_DAYS.before);
}

/** 1 for a memory said within a period that the query names, and fading on each side of it. */
function saidInPeriod(record: MemoryRecord, plan: QueryPlan): number {
  const day = plan.periods.length > 0 ? dayOf(record.saidAt, plan.timeZone) : 0;
  return Math.max(0, ...plan.periods.map((period) => nearness(day, period)));
}

/** The share of a date named in the memory that lies within a period that the query names. */
function speaksOfPeriod(record: MemoryRecord, plan: QueryPlan): number {
  let best = 0;
  for (const period of plan.periods) {
    for (const date of record.dates) {
      const overlap =
        Math.min(date.lastDay, period.lastDay) - Math.max(date.firstDay, period.firstDay) + 1;
      best = Math.max(best, overlap / (date.lastDay - date.firstDay + 1));
    }
  }
  return best;
}

/** How a memory stands to the time that a query names or asks for. */
export function timeSignals(
  record: MemoryRecord,
  plan: QueryPlan,
): Pick<Signals, "said_in_period" | "speaks_of_period" | "tells_time"> {
  return {
    said_in_period: saidInPeriod(record, plan),
    speaks_of_period: speaksOfPeriod(record, plan),
    tells_time: Number(plan.asksTime && (record.dates.length > 0 || hasVagueTime(record.text))),
  };
}
