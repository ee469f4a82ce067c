import type { DayRange, MemoryRecord } from "../../ledger/records.js";
import { dayOf } from "../../text/calendar.js";
import type { QueryPlan } from "../retrieval/query-plan.js";

/** The days over which nearness to a period falls by e. Things are told after they happen. */
const FADE_DAYS = { after: 7, before: 2 };

function nearness(day: number, period: DayRange): number {
  const daysAfter = Math.max(0, day - period.lastDay);
  const daysBefore = Math.max(0, period.firstDay - day);
  return Math.exp(-daysAfter / FADE_DAYS.after - daysBefore / FADE_DAYS.before);
}

/** 1 for a memory said within a period that the query names, and fading on each side of it. */
export function saidInPeriod(record: MemoryRecord, plan: QueryPlan): number {
  if (plan.periods.length === 0) {
    return 0;
  }
  const day = dayOf(record.saidAt, plan.timeZone);
  return Math.max(0, ...plan.periods.map((period) => nearness(day, period)));
}

/** The share of a date named in the memory that lies within a period that the query names. */
export function speaksOfPeriod(record: MemoryRecord, plan: QueryPlan): number {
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
