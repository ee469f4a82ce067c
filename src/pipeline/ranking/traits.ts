import type { EmbeddedRecord } from "../../ledger/records.js";
import { hasVagueTime } from "../dates/find-dates.js";
import { FIRST_PERSON, SECOND_PERSON, STOP_WORDS } from "../terms/english.js";

/** This much of a turn shows how it is put, and bounds the work on a long one. */
const SAMPLE_LENGTH = 2000;

const PAST_VERB = /\b(?:[a-z]{3,}ed|was|went|got|had|made|took)\b/g;

/** What ranking reads from a memory's words, whatever the query. */
export interface Traits {
  readonly hasQuestion: boolean;
  readonly endsWithQuestion: boolean;
  readonly tellsTime: boolean;
  readonly firstPersonWords: number;
  readonly secondPersonWords: number;
  readonly pastVerbs: number;
  /** A hash of each of its distinct terms that is no stop word. */
  readonly topics: readonly number[];
}

/** FNV-1a, cut to the 30 bits that an array holds without boxing. */
function hash(term: string): number {
  let value = 0x811c9dc5;
  for (let index = 0; index < term.length; index++) {
    value = Math.imul(value ^ term.charCodeAt(index), 0x01000193);
  }
  return value >>> 2;
}

export function readTraits({ text, terms, dates }: EmbeddedRecord): Traits {
  const distinct = [...new Set(terms.slice(0, SAMPLE_LENGTH).split(" "))];
  const stopWords = distinct.filter((term) => STOP_WORDS.has(term));
  return {
    hasQuestion: /[?？]/.test(text),
    endsWithQuestion: /[?？]$/.test(text.trimEnd().slice(-1)),
    tellsTime: dates.length > 0 || hasVagueTime(text),
    firstPersonWords: stopWords.filter((term) => FIRST_PERSON.has(term)).length,
    secondPersonWords: stopWords.filter((term) => SECOND_PERSON.has(term)).length,
    pastVerbs: text.slice(0, SAMPLE_LENGTH).match(PAST_VERB)?.length ?? 0,
    topics: distinct.filter((term) => !STOP_WORDS.has(term)).map(hash),
  };
}
