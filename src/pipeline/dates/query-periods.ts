import type { DateSpan, DayRange } from "../../ledger/records.js";
import { findDates } from "./find-dates.js";
import { days } from "./periods.js";

/** Each period costs a search, and a question that names more is not about any one of them. */
const MAX_PERIODS = 4;

const RANGE_WORD = /^\s*(?:to|until|through|[-–])\s*$/i;

function joinRanges(query: string, dates: readonly DateSpan[]): DayRange[] {
  const ranges: DayRange[] = [];
  for (const [index, date] of dates.entries()) {
    const previous = dates[index - 1];
    const link = query.slice(previous?.end, date.start);
    const isBetween = /between\s+$/i.test(query.slice(0, previous?.start)) && link.trim() === "and";
    if (previous && previous.firstDay <= date.lastDay && (isBetween || RANGE_WORD.test(link))) {
      ranges.splice(-1, 1, days(previous.firstDay, date.lastDay));
    } else {
      ranges.push(days(date.firstDay, date.lastDay));
    }
  }
  return ranges;
}

/**
 * The periods that a query asks about. "In June" may mean the June nearest to today, or the last
 * one that the bank has lived through, so both are given.
 */
export function findQueryPeriods(query: string, today: number, bankLatestDay: number): DayRange[] {
  const nearest = findDates(query, today);
  if (nearest.length === 0) {
    return [];
  }
  const latest = findDates(query, today, Math.min(today, bankLatestDay));
  const ranges = [...joinRanges(query, latest), ...joinRanges(query, nearest)];
  const distinct = new Map(ranges.map((range) => [`${range.firstDay} ${range.lastDay}`, range]));
  return [...distinct.values()].slice(0, MAX_PERIODS);
}
