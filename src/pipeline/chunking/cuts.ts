import type { Boundary } from "./piece.js";

// Intl.Segmenter is not used here: it takes quadratic time on long strings, and it ends a sentence
// after "Dr.". Every repetition in these patterns that could be retried is bounded.

const CLOSERS = String.raw`["'”’»)\]*_」』）】]{0,4}`;
/** A stop before a lower-case word may still end a sentence: people type chats that way. */
const SENTENCE_END = new RegExp(
  String.raw`[.!?…؟।۔]${CLOSERS}(?=\s|$)|[。！？｡]{1,4}${CLOSERS}`,
  "gu",
);
const ABBREVIATION =
  /(?:^|[^\p{L}\p{N}'’])(?:\p{Lu}|(?:\p{L}\.){1,3}\p{L}|Mrs?|Ms|Dr|Prof|Sr|Jr|St|Mt|vs|cf|al|approx|[Ff]ig|Inc|Ltd|Co|Jan|Feb|Aug|Sept?|Oct|Nov|Dec)$/u;
/** These end a sentence only when a capital follows: "No. 5", "pears, etc. and then". */
const SOMETIMES_ABBREVIATION = /\b(?:No|etc|pp?|vol)$/;
const LIST_NUMBER = /^\d{1,3}$/;
/** Enough to hold the longest abbreviation and the character before it. */
const LOOK_BEHIND = 10;

const CLAUSE_END = /[,;:،](?=\s)|[，、；：—]|\s[-–](?=\s)/gu;
const WORD = /\S+/g;
/** A few characters with their accents and joiners, so that packing has something to choose from. */
const LETTERS = /.{1,8}(?:[\p{M}\p{Emoji_Modifier}]|\u200d.){0,8}/gsu;
const CHARACTER = /./gsu;

function endsSentence(text: string, stop: number): boolean {
  if (text[stop] !== ".") {
    return true;
  }
  const before = text.slice(Math.max(0, stop - LOOK_BEHIND), stop);
  if (SOMETIMES_ABBREVIATION.test(before)) {
    return /^\s\p{Lu}/u.test(text.slice(stop + 1, stop + 3));
  }
  return !ABBREVIATION.test(before) && !LIST_NUMBER.test(before);
}

/** The offset just past each sentence of one line. */
export function* sentenceEnds(line: string): Generator<number> {
  for (const match of line.matchAll(SENTENCE_END)) {
    if (endsSentence(line, match.index)) {
      yield match.index + match[0].length;
    }
  }
}

function endsOf(pattern: RegExp): (text: string) => Generator<number> {
  return function* (text) {
    for (const match of text.matchAll(pattern)) {
      yield match.index + match[0].length;
    }
  };
}

/** A way to cut up a piece that is too large. */
export interface Cut {
  readonly boundary: Boundary;
  offsetsIn(text: string): Iterable<number>;
}

/** The ways to cut a sentence or a line of code, in the order to try them. */
export const FINER_CUTS: readonly Cut[] = [
  { boundary: "clause", offsetsIn: endsOf(CLAUSE_END) },
  { boundary: "word", offsetsIn: endsOf(WORD) },
  { boundary: "letters", offsetsIn: endsOf(LETTERS) },
  { boundary: "character", offsetsIn: endsOf(CHARACTER) },
];
