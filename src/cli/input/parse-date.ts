import { DAY_MS, formatDay, isTimeZone, offsetMs, startOfDay } from "../../text/calendar.js";
import { quoted } from "../output/wording.js";
import { type CalendarDate, type Clock, readDateFields } from "./date-fields.js";

/** A date that cannot be read. The message quotes the value and gives the fix. */
export class DateError extends Error {
  override readonly name = "DateError";

  constructor(value: string, problem: string) {
    super(`${quoted(value)} ${problem}`);
  }
}

export interface DateOptions {
  /** The zone of a time that names none. UTC when absent, whatever the machine's zone. */
  readonly timeZone?: string;
  /** Settles 01/02/2024. Without it, a date with two readings is refused. */
  readonly dateOrder?: "dmy" | "mdy";
}

export interface ParsedDate {
  readonly startMs: number;
  /** The same as `startMs`, except that a day with no time ends at its last millisecond. */
  readonly endMs: number;
  /** The offset that was written, unless that was UTC. */
  readonly timeZone: string | undefined;
}

/** From 1973 on. Shorter numbers are more likely years, compact dates or spreadsheet serials. */
const EPOCH_SECONDS = /^\d{9,10}(\.\d+)?$/;
/** Twelve digits that start with a century are more likely a compact date and time. */
const EPOCH_MILLISECONDS = /^(?!(19|20)\d{10}$)\d{12,13}(\.\d+)?$/;
/** No date is longer, and the bound keeps the cost of the patterns small. */
const MAX_LENGTH = 100;
const FIX = "Write it as 2023-05-08 or 2023-05-08T13:56:00+02:00.";

/** The names in RFC 2822, without CST, which is also China's. */
const NAMED_OFFSETS: Record<string, string> = {
  edt: "-04:00",
  est: "-05:00",
  cdt: "-05:00",
  mdt: "-06:00",
  mst: "-07:00",
  pdt: "-07:00",
  pst: "-08:00",
};

function toDayNumber({ year, month, day }: CalendarDate): number | undefined {
  const date = new Date(0);
  date.setUTCFullYear(year, month - 1, day);
  const exists = year > 0 && date.getUTCMonth() === month - 1 && date.getUTCDate() === day;
  return exists ? date.getTime() / DAY_MS : undefined;
}

function chooseDay(value: string, readings: readonly CalendarDate[], options: DateOptions): number {
  const isSettled = readings.length > 1 && options.dateOrder !== undefined;
  const position = options.dateOrder === "dmy" ? 0 : 1;
  const allowed = isSettled ? readings.slice(position, position + 1) : readings;
  const [day, otherDay] = new Set(allowed.map(toDayNumber).filter((each) => each !== undefined));
  if (day === undefined) {
    throw new DateError(value, `names a day that does not exist. ${FIX}`);
  }
  if (otherDay !== undefined) {
    const both = `${formatDay(day)} or ${formatDay(otherDay)}`;
    throw new DateError(value, `could be ${both}. Write one, or pass --date-order dmy or mdy.`);
  }
  return day;
}

function sinceMidnightMs(value: string, clock: Clock): number {
  const { minute, second, millisecond, half } = clock;
  const hour = half === undefined ? clock.hour : (clock.hour % 12) + (half === "p" ? 12 : 0);
  const total = ((hour * 60 + minute) * 60 + second) * 1000 + millisecond;
  if (minute > 59 || second > 59 || total > DAY_MS || (half !== undefined && clock.hour > 12)) {
    throw new DateError(value, `names a time that does not exist. ${FIX}`);
  }
  return total;
}

/** A written zone as an offset such as `-08:00`, or as the empty string for UTC. */
function toOffset(value: string, zone: string): string {
  if (/^(z|utc?|gmt)$/.test(zone)) {
    return "";
  }
  const [, sign, hours = "", minutes = "00"] = /([+-])(\d\d??):?(\d\d)?$/.exec(zone) ?? [];
  const offset = NAMED_OFFSETS[zone] ?? `${sign}${hours.padStart(2, "0")}:${minutes}`;
  if (!isTimeZone(offset)) {
    throw new DateError(value, `has an ambiguous or impossible zone. ${FIX}`);
  }
  return offset.endsWith("00:00") ? "" : offset;
}

/** Where clocks go back and a time comes twice, the first is taken. */
function toInstant(value: string, wallClockMs: number, timeZone: string): number {
  const instant = [wallClockMs - DAY_MS, wallClockMs + DAY_MS]
    .map((nearby) => wallClockMs - offsetMs(nearby, timeZone))
    .find((candidate) => candidate + offsetMs(candidate, timeZone) === wallClockMs);
  if (instant === undefined) {
    throw new DateError(value, `is skipped by the clocks of ${timeZone}. ${FIX}`);
  }
  return instant;
}

/** Reads ISO 8601, a written date or an epoch time. It never guesses: it throws `DateError`. */
export function parseDate(written: string, options: DateOptions = {}): ParsedDate {
  const value = written.trim();
  if (EPOCH_SECONDS.test(value) || EPOCH_MILLISECONDS.test(value)) {
    const instant = Math.round(Number(value) * (EPOCH_SECONDS.test(value) ? 1000 : 1));
    return { startMs: instant, endMs: instant, timeZone: undefined };
  }
  const { readings, clock, zone } = readDateFields(value.length > MAX_LENGTH ? "" : value);
  if (readings.length === 0) {
    throw new DateError(value, `is not a date with a day, a month and a four-digit year. ${FIX}`);
  }
  const day = chooseDay(value, readings, options);
  const offset = zone === undefined ? undefined : toOffset(value, zone);
  const timeZone = offset ?? options.timeZone ?? "";
  if (clock === undefined) {
    const endMs = startOfDay(day + 1, timeZone) - 1;
    return { startMs: startOfDay(day, timeZone), endMs, timeZone: undefined };
  }
  const instant = toInstant(value, day * DAY_MS + sinceMidnightMs(value, clock), timeZone);
  return { startMs: instant, endMs: instant, timeZone: offset || undefined };
}
