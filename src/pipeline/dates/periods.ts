import type { DayRange } from "../../ledger/records.js";
import { DAY_MS } from "../../text/calendar.js";

export type Unit = "day" | "week" | "weekend" | "month" | "year";

/** Months count from 0, and both they and days may overflow into the next larger unit. */
function toDay(year: number, month: number, dayOfMonth: number): number {
  return new Date(0).setUTCFullYear(year, month, dayOfMonth) / DAY_MS;
}

export function yearOf(day: number): number {
  return new Date(day * DAY_MS).getUTCFullYear();
}

/** From 0 for Monday to 6 for Sunday. */
export function weekdayOf(day: number): number {
  return (new Date(day * DAY_MS).getUTCDay() + 6) % 7;
}

export function days(firstDay: number, lastDay: number = firstDay): DayRange {
  return { firstDay, lastDay };
}

/** One day, or undefined if the month has no such day. */
export function calendarDay(year: number, month: number, dayOfMonth: number): DayRange | undefined {
  const day = toDay(year, month, dayOfMonth);
  const exists = month >= 0 && month < 12 && new Date(day * DAY_MS).getUTCMonth() === month;
  return exists ? days(day) : undefined;
}

export function months(year: number, firstMonth: number, count = 1): DayRange {
  return days(toDay(year, firstMonth, 1), toDay(year, firstMonth + count, 0));
}

/** The whole calendar unit that lies `offset` units after the one that holds `day`. */
export function unitAt(day: number, unit: Unit, offset: number): DayRange {
  const monday = day - weekdayOf(day) + 7 * offset;
  switch (unit) {
    case "day":
      return days(day + offset);
    case "week":
      return days(monday, monday + 6);
    case "weekend":
      return days(monday + 5, monday + 6);
    case "month":
      return months(yearOf(day), new Date(day * DAY_MS).getUTCMonth() + offset);
    case "year":
      return months(yearOf(day) + offset, 0, 12);
  }
}

/** Of a period that comes each year, the first occurrence among `years` that passes `test`. */
export function findYearly(
  inYear: (year: number) => DayRange | undefined,
  years: readonly number[],
  test: (range: DayRange) => boolean,
): DayRange | undefined {
  return years.map(inYear).find((range) => range !== undefined && test(range));
}
