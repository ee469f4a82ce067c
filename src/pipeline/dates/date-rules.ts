import type { DayRange } from "../../ledger/records.js";
import {
  calendarDay,
  days,
  findYearly,
  months,
  type Unit,
  unitAt,
  weekdayOf,
  yearOf,
} from "./periods.js";

/** The point of view from which words are read. Both are calendar days. */
export interface DateContext {
  readonly today: number;
  /** A date with no year is its latest occurrence that starts on or before this day. */
  readonly horizon: number;
}

export interface DateRule {
  readonly pattern: RegExp;
  /** `groups` are the pattern's, in lower case, and empty where they did not match. */
  resolve(groups: readonly string[], context: DateContext): DayRange | undefined;
}

const MONTH_NAMES = "jan feb mar apr may jun jul aug sep oct nov dec".split(" ");
const WEEKDAY_NAMES = "mon tue wed thu fri sat sun".split(" ");
const NUMBER_NAMES = "one two three four five six seven eight nine ten eleven twelve".split(" ");
const UNITS: readonly Unit[] = ["day", "week", "weekend", "month", "year"];
const UNIT_DAYS: Record<Unit, number> = { day: 1, week: 7, weekend: 7, month: 30, year: 365 };
/** The first month of each season, in the northern hemisphere. */
const SEASONS = new Map(Object.entries({ spring: 2, summer: 5, autumn: 8, fall: 8, winter: 11 }));

const MONTH =
  "jan(?:uary)?|feb(?:ruary)?|mar(?:ch)?|apr(?:il)?|may|june?|july?|aug(?:ust)?|sep(?:t|tember)?|oct(?:ober)?|nov(?:ember)?|dec(?:ember)?";
const MONTH_OR_SEASON = `(${MONTH}|${[...SEASONS.keys()].join("|")})`;
const WEEKDAY =
  "(mon(?:day)?|tue(?:s|sday)?|wed(?:nesday)?|thu(?:rs|rsday)?|fri(?:day)?|sat(?:urday)?|sun(?:day)?)";
/** "Step 2 may fail" names no date, but "2 May to 5 May" and "on 2 May at noon" do. */
const NOT_THE_VERB = "(?!may (?!(?:at|and|to|in|on|for|the|when|with|until|we|i|is|was)\\b)[a-z])";
const DAY = "(\\d{1,2})(?:st|nd|rd|th)?";
const YEAR = "((?:19|20)\\d\\d)";
const COUNT = `(\\d{1,3}|an?|${NUMBER_NAMES.join("|")}|(?:a )?(?:few|couple(?: of)?)|several)`;
const UNIT = "(day|weekend|week|month|year)";
const DIRECTION = "(last|this past|this|next|previous)";
const AFTER_PREPOSITION =
  "(?<=\\b(?:in|during|since|of|from|until|between|and|before|after|early|late|mid)[ -](?:the )?)";

/** "Of", unless the word before it shows that a time follows. */
const OF_A_PERSON = "(?<!\\b(?:as|start|beginning|middle|end|month) )of";

function rule(source: string, resolve: DateRule["resolve"]): DateRule {
  return { pattern: new RegExp(source.replaceAll(" ", "\\s"), "gi"), resolve };
}

function monthNumber(name = ""): number {
  return MONTH_NAMES.indexOf(name.slice(0, 3));
}

function monthOrSeason(name: string, year: number): DayRange {
  const season = SEASONS.get(name);
  return season === undefined ? months(year, monthNumber(name)) : months(year, season, 3);
}

function unitNamed(name = ""): Unit {
  return UNITS.find((unit) => unit === name) ?? "day";
}

function offsetOf(direction = ""): number {
  if (direction === "this") {
    return 0;
  }
  return direction === "next" ? 1 : -1;
}

/** The least and most that a count such as "3", "a" or "a few" can mean. */
function countRange(count = ""): [number, number] {
  if (/few|several|couple/.test(count)) {
    return [2, count.includes("couple") ? 3 : 5];
  }
  const exact = Number(count) || NUMBER_NAMES.indexOf(count) + 1 || 1;
  return [exact, exact];
}

/** Four years back reach a 29 February. */
function yearsBackFrom(day: number): number[] {
  return [0, 1, 2, 3, 4].map((back) => yearOf(day) - back);
}

function inYearOrLatest(
  year: string,
  inYear: (year: number) => DayRange | undefined,
  { horizon }: DateContext,
): DayRange | undefined {
  if (year !== "") {
    return inYear(Number(year));
  }
  return findYearly(inYear, yearsBackFrom(horizon), (range) => range.firstDay <= horizon);
}

function relativeMonthOrSeason(
  direction: string,
  name: string,
  today: number,
): DayRange | undefined {
  const inYear = (year: number): DayRange => monthOrSeason(name, year);
  const year = yearOf(today);
  switch (offsetOf(direction)) {
    case -1:
      return findYearly(inYear, yearsBackFrom(today), (range) => range.lastDay < today);
    case 1:
      return findYearly(inYear, [year, year + 1], (range) => range.firstDay > today);
    default:
      return findYearly(inYear, [year - 1], (range) => range.lastDay >= today) ?? inYear(year);
  }
}

function relativeWeekday(direction: string, name: string, today: number): DayRange {
  const ahead = WEEKDAY_NAMES.indexOf(name.slice(0, 3)) - weekdayOf(today);
  const offset = offsetOf(direction);
  const isOnWrongSide = offset !== 0 && ahead * offset <= 0;
  return days(today + ahead + (isOnWrongSide ? 7 * offset : 0));
}

/** Day and month in either order: resolved only where just one order gives a date. */
function numericDate([first, second, year]: readonly string[]): DayRange | undefined {
  const dayFirst = calendarDay(Number(year), Number(second) - 1, Number(first));
  const monthFirst = calendarDay(Number(year), Number(first) - 1, Number(second));
  const isAmbiguous = dayFirst && monthFirst && dayFirst.firstDay !== monthFirst.firstDay;
  return isAmbiguous ? undefined : (dayFirst ?? monthFirst);
}

/**
 * The ways of naming a date or period, in English and in figures. General date parsers give an
 * instant where we need a period, and read words such as "sat" and "a second" as dates.
 */
export const DATE_RULES: readonly DateRule[] = [
  rule(`\\b${YEAR}[-/.年](\\d{1,2})[-/.月](\\d{1,2})(?!\\d)日?`, ([year, month, day]) =>
    calendarDay(Number(year), Number(month) - 1, Number(day)),
  ),
  rule(`\\b${YEAR}年(1[0-2]|0?[1-9])月`, ([year, month]) =>
    months(Number(year), Number(month) - 1),
  ),
  rule(`\\b(\\d{1,2})[-/.](\\d{1,2})[-/.]${YEAR}\\b`, numericDate),
  rule(
    `\\b${DAY}[ -](?:of )?${NOT_THE_VERB}(${MONTH})\\b(?:\\.?,?[ -]?${YEAR}\\b)?`,
    ([day, month, year = ""], context) =>
      inYearOrLatest(year, (each) => calendarDay(each, monthNumber(month), Number(day)), context),
  ),
  rule(
    `\\b(${MONTH})\\.? (?:the )?${DAY}\\b(?:,? ?${YEAR}\\b)?`,
    ([month, day, year = ""], context) =>
      inYearOrLatest(year, (each) => calendarDay(each, monthNumber(month), Number(day)), context),
  ),
  rule(`\\b${MONTH_OR_SEASON}\\.?,? (?:of )?${YEAR}\\b`, ([name = "", year]) =>
    monthOrSeason(name, Number(year)),
  ),
  // "This may" is nearly always the verb.
  rule(
    `\\b(?!this may\\b)${DIRECTION} ${MONTH_OR_SEASON}\\b`,
    ([direction = "", name = ""], { today }) => relativeMonthOrSeason(direction, name, today),
  ),
  // Months are also people's names, and follow "from", "of" and "and" more often as those.
  rule(
    `\\b${AFTER_PREPOSITION}(?<!(?:and|from|${OF_A_PERSON}) )(?!fall\\b)${MONTH_OR_SEASON}\\b(?!')`,
    ([name = ""], context) => inYearOrLatest("", (year) => monthOrSeason(name, year), context),
  ),
  rule(`\\b${AFTER_PREPOSITION}${YEAR}\\b(?![-/.,]\\d)`, ([year]) => months(Number(year), 0, 12)),
  rule("\\b(?:the )?day before yesterday\\b", (_, { today }) => days(today - 2)),
  rule("\\b(?:the )?day after tomorrow\\b", (_, { today }) => days(today + 2)),
  rule("\\b(?:yesterday|last night)\\b", (_, { today }) => days(today - 1)),
  rule("\\b(?:today|tonight|this (?:morning|afternoon|evening))\\b", (_, { today }) => days(today)),
  rule("\\btomorrow\\b", (_, { today }) => days(today + 1)),
  rule(`\\b${COUNT} ${UNIT}s? ago\\b`, ([count, unit], { today }) => {
    const [least, most] = countRange(count);
    const earliest = unitAt(today, unitNamed(unit), -most);
    return days(earliest.firstDay, unitAt(today, unitNamed(unit), -least).lastDay);
  }),
  rule(`\\b(?:(?:last|past) ${COUNT} |the past )${UNIT}s?\\b`, ([count, unit], { today }) =>
    days(today - countRange(count)[1] * UNIT_DAYS[unitNamed(unit)], today),
  ),
  // "The last week of June" and "the next day" count from something other than today.
  rule(`\\b(?<!the )${DIRECTION} (?!day)${UNIT}\\b(?! of\\b)`, ([direction, unit], { today }) =>
    unitAt(today, unitNamed(unit), offsetOf(direction)),
  ),
  rule(`\\b${DIRECTION} ${WEEKDAY}\\b`, ([direction = "", name = ""], { today }) =>
    relativeWeekday(direction, name, today),
  ),
];
