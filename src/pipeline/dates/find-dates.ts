import type { DateSpan } from "../../ledger/records.js";
import { DATE_RULES } from "./date-rules.js";
import { type Tense, tenseAt } from "./tense.js";

/**
 * How far ahead a date with no year may start. With no tense to go by it is the nearest, and a
 * future one may still be the month that has just begun.
 */
const LOOK_AHEAD_DAYS: Record<Tense, number> = { past: 0, unknown: 182, future: 334 };

/** A log or a table can hold a date a line. Past this many they say nothing of the whole. */
const MAX_DATES = 200;

const VAGUE_TIME =
  /\b(?:recently|lately|ago|since|earlier|the other day|(?:mon|tues|wednes|thurs|fri|satur|sun)day|(?:hour|day|week|weekend|month|year)s?)\b/i;

/**
 * Finds the dates and periods that a text names, in order. `today` is the calendar day on which it
 * was said. A date with no year is its latest occurrence that starts by `horizon`, if that is
 * given, and otherwise follows the tense of its sentence.
 */
export function findDates(text: string, today: number, horizon?: number): DateSpan[] {
  // `matchAll` copies its pattern, which takes longer than finding that most rules do not apply.
  const matches = DATE_RULES.filter(({ pattern }) => text.search(pattern) >= 0).flatMap((rule) =>
    Array.from(text.matchAll(rule.pattern), (match) => ({ rule, match })),
  );
  matches.sort((a, b) => a.match.index - b.match.index || b.match[0].length - a.match[0].length);

  const dates: DateSpan[] = [];
  let end = 0;
  for (const { rule, match } of matches) {
    if (match.index >= end && dates.length < MAX_DATES) {
      // Words that name an impossible date are still used up, so that no part of them is read alone.
      end = match.index + match[0].length;
      const groups = match.slice(1).map((group) => group?.toLowerCase().replace(/\s/g, " ") ?? "");
      const range = rule.resolve(groups, {
        today,
        horizon: horizon ?? today + LOOK_AHEAD_DAYS[tenseAt(text, match.index, end)],
      });
      if (range !== undefined) {
        dates.push({ start: match.index, end, ...range });
      }
    }
  }
  return dates;
}

/** Whether a text speaks of time in words that name no date, such as "for years". */
export function hasVagueTime(text: string): boolean {
  return VAGUE_TIME.test(text);
}
