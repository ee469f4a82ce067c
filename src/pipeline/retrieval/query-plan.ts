import type { DayRange } from "../../ledger/records.js";
import type { BankRow } from "../../ledger/schema.js";
import { entityTerm, speakerTerm } from "../../ledger/term-statistics.js";
import type { WeightedTerm } from "../../spi/keyword-store.js";
import { dayOf } from "../../text/calendar.js";
import { findDates } from "../dates/find-dates.js";
import { findQueryPeriods } from "../dates/query-periods.js";
import { possibleEntities } from "../entities/query-entities.js";
import { analyze } from "../terms/analyze.js";
import { FIRST_PERSON, STOP_WORDS } from "../terms/english.js";
import { findQueryTerms, type QueryTerm, wordsOf } from "../terms/query-terms.js";

/** Rarity is judged as if the bank had this many more memories, so that a tiny one gives sane weights. */
const PRIOR_MEMORIES = 20;

/** Bounds the work of a query that is a whole page. Its rarest terms carry its meaning. */
const MAX_TERMS = 48;

/** A date in a query mostly says when something was said, and seldom appears in its text. */
const DATE_TERM_SHARE = 0.3;

/** The label that chat transcripts give the person who says "I". */
const USER_LABEL = "user";

const ASKS_TIME =
  /\bwhen\b|\bhow long\b|\bhow many (?:day|week|month|year)s\b|\b(?:what|which) (?:date|day|month|year)\b/i;
const ASKS_NAME = /\b(?:where|which|who|whom|names?|named|called|city|cities|country|countries)\b/i;
const ASKS_RECENT = /\b(?:latest|recent(?:ly)?|current(?:ly)?|newest|nowadays|now|these days)\b/i;

/** Words that, beside a date, ask for whatever there is: "what happened yesterday?" */
const OPEN_QUESTION_TERMS = new Set(
  analyze("happen go say talk discuss tell anything everything something event news remember"),
);

/** What can be read from a query alone. */
export interface ParsedQuery {
  readonly text: string;
  readonly terms: readonly QueryTerm[];
  /** The words by which it may name a speaker. */
  readonly names: readonly string[];
  readonly possibleEntities: readonly string[];
  /** The terms of the words by which it names dates. */
  readonly dateTerms: ReadonlySet<string>;
  readonly today: number;
  readonly timeZone: string;
}

/** A query as it applies to one bank. */
export interface QueryPlan {
  /** What the query is about, by rarity in the bank. Speakers' names are left out. */
  readonly terms: readonly WeightedTerm[];
  /** The sum of their weights. */
  readonly totalWeight: number;
  /** Codes, names and numbers of the query that one memory alone holds. */
  readonly identifiers: readonly string[];
  /** The words of the query that name a speaker of the bank. */
  readonly speakerNames: readonly string[];
  /** The entities of the bank that the query names, rarest first. Speakers are left out. */
  readonly entities: readonly string[];
  readonly periods: readonly DayRange[];
  /** The query names a period and no topic. */
  readonly isOpenQuestion: boolean;
  readonly asksTime: boolean;
  readonly asksName: boolean;
  readonly asksRecent: boolean;
  readonly bankSize: number;
  readonly averageLength: number;
  readonly timeZone: string;
  /** The rarity of each of the query's terms, names included. */
  readonly rarity: ReadonlyMap<string, number>;
}

export function parseQuery(text: string, referenceAt: number, timeZone: string): ParsedQuery {
  const words = wordsOf(text);
  const names = new Set(words.filter((word) => !STOP_WORDS.has(word)));
  if (words.some((word) => FIRST_PERSON.has(word))) {
    names.add(USER_LABEL);
  }
  const today = dayOf(referenceAt, timeZone);
  const dateWords = findDates(text, today).map(({ start, end }) => text.slice(start, end));
  const dateTerms = new Set(analyze(dateWords.join(" ")));
  return {
    text,
    terms: findQueryTerms(text),
    names: [...names],
    possibleEntities: possibleEntities(words),
    dateTerms,
    today,
    timeZone,
  };
}

/** The entries of a bank's term statistics that `planQuery` needs. */
export function termsToCount(query: ParsedQuery): string[] {
  return [
    ...query.terms.map(({ term }) => term),
    ...query.names.map(speakerTerm),
    ...query.possibleEntities.map(entityTerm),
  ];
}

export function planQuery(
  query: ParsedQuery,
  bank: BankRow,
  counts: ReadonlyMap<string, number>,
): QueryPlan {
  const rarity = new Map(
    query.terms.map(({ term }) => {
      const holders = Math.max(1, counts.get(term) ?? 0);
      const others = bank.memory_count + PRIOR_MEMORIES - holders;
      const share = query.dateTerms.has(term) ? DATE_TERM_SHARE : 1;
      return [term, share * Math.log(1 + (others + 0.5) / (holders + 0.5))];
    }),
  );
  const speakerNames = query.names.filter((name) => counts.has(speakerTerm(name)));
  const topics = query.terms.filter(({ word }) => !speakerNames.includes(word));
  const terms = (topics.length > 0 ? topics : query.terms)
    .map(({ term }) => ({ term, weight: rarity.get(term) ?? 0 }))
    .sort((a, b) => Number(counts.has(b.term)) - Number(counts.has(a.term)) || b.weight - a.weight)
    .slice(0, MAX_TERMS);
  const degreeOf = (entity: string): number => counts.get(entityTerm(entity)) ?? 0;
  const latestDay = dayOf(bank.latest_said_at ?? 0, query.timeZone);
  const periods = findQueryPeriods(query.text, query.today, latestDay);
  return {
    terms,
    totalWeight: terms.reduce((sum, { weight }) => sum + weight, 0),
    identifiers: query.terms
      .filter(
        ({ term, isIdentifier }) =>
          isIdentifier && counts.get(term) === 1 && !query.dateTerms.has(term),
      )
      .map(({ term }) => term),
    speakerNames,
    entities: query.possibleEntities
      .filter((entity) => degreeOf(entity) > 0 && !speakerNames.includes(entity))
      .sort((left, right) => degreeOf(left) - degreeOf(right)),
    periods,
    isOpenQuestion:
      periods.length > 0 &&
      topics.every(({ term }) => query.dateTerms.has(term) || OPEN_QUESTION_TERMS.has(term)),
    asksTime: ASKS_TIME.test(query.text),
    asksName: ASKS_NAME.test(query.text),
    bankSize: bank.memory_count,
    asksRecent: ASKS_RECENT.test(query.text),
    averageLength: Math.max(1, bank.term_count / Math.max(1, bank.memory_count)),
    timeZone: query.timeZone,
    rarity,
  };
}
