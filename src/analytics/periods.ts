import { DAY_MS } from "../text/calendar.js";

/** The start of the UTC minute, hour or day that holds an instant. */
export function startOfSpan(instant: number, spanMs: number): number {
  return Math.floor(instant / spanMs) * spanMs;
}

/** The start of a period of whole UTC days that ends with today. */
export function startOfLastDays(days: number, now: number): number {
  return startOfSpan(now, DAY_MS) - (days - 1) * DAY_MS;
}
