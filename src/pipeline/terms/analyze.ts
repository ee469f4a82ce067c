import { stem } from "porter2";
import { BASE_FORMS, STOP_WORDS } from "./english.js";

/*
 * Terms are stored in the ledger and in the keyword indexes. A change to what this file produces
 * needs a migration that analyses stored text again.
 */

/** Scripts that put no spaces between words, or (Korean) none between a word and its particles. */
const UNSPACED =
  "[\\p{sc=Han}\\p{sc=Hiragana}\\p{sc=Katakana}ー\\p{sc=Hangul}\\p{sc=Thai}\\p{sc=Lao}\\p{sc=Khmer}\\p{sc=Myanmar}]";
const LETTER = `[[\\p{L}\\p{N}\\p{M}]--${UNSPACED}--[\\ufe0f]]`;
const WORD = `${LETTER}+(?:['._\\/:@\\-]${LETTER}+)*(?:(?:\\+\\+|#)(?!${LETTER}))?`;
const TOKEN = new RegExp(`${UNSPACED}+|${WORD}|\\p{Extended_Pictographic}`, "gv");
const STARTS_UNSPACED = new RegExp(`^${UNSPACED}`, "v");

const ACCENTED_LETTER = /([\p{sc=Latin}\p{sc=Greek}\p{sc=Cyrillic}])\p{M}+/gu;
const OPTIONAL_MARKS = /[\u00ad\u200b\u0591-\u05bd\u064b-\u0652]/g;
const PLAIN_SPELLINGS: Readonly<Record<string, string>> = {
  ß: "ss",
  æ: "ae",
  œ: "oe",
  ø: "o",
  ł: "l",
  đ: "d",
  ð: "d",
  þ: "th",
  ı: "i",
  ς: "σ",
};
const SPECIAL_LETTER = new RegExp(`[${Object.keys(PLAIN_SPELLINGS).join("")}]`, "g");

/** Longer runs are hashes or encoded data, which their start identifies well enough. */
const MAX_TERM_LENGTH = 64;

/** A code such as `A4` or `5mg` is also found by its pieces. One with more pieces is a hash. */
const MAX_CODE_PIECES = 3;

/** A word as written, or a run of an unspaced script. */
export interface Token {
  readonly text: string;
  readonly isUnspaced: boolean;
}

function isAscii(text: string): boolean {
  return /^\p{ASCII}*$/u.test(text);
}

/** Splits text into words, keeping codes such as `KX-42`, `v1.2` and `C++` whole. */
export function tokenize(text: string): Token[] {
  const plain = isAscii(text)
    ? text
    : text
        .normalize("NFKC")
        .replace(OPTIONAL_MARKS, "")
        .replace(/[’ʼ]/g, "'")
        .replace(/[‐‑]/g, "-");
  return (plain.match(TOKEN) ?? []).map((word) => ({
    text: word,
    isUnspaced: STARTS_UNSPACED.test(word),
  }));
}

/** Removes the differences of case and accent that people do not type in a search. */
export function fold(word: string): string {
  const lowerCase = word.toLowerCase();
  if (isAscii(lowerCase)) {
    return lowerCase;
  }
  return lowerCase
    .normalize("NFD")
    .replace(ACCENTED_LETTER, "$1")
    .normalize("NFC")
    .replace(SPECIAL_LETTER, (letter) => PLAIN_SPELLINGS[letter] ?? letter);
}

function toTerm(word: string): string {
  if (word.length > MAX_TERM_LENGTH) {
    return word.slice(0, MAX_TERM_LENGTH).toWellFormed();
  }
  if (STOP_WORDS.has(word) || !/^[a-z]+$/.test(word)) {
    return word;
  }
  return stem(BASE_FORMS.get(word) ?? word);
}

/** The terms of one spaced word. A compound gives itself first, where it is a code, then its parts. */
export function termsOfWord(word: string): string[] {
  const folded = fold(word).replace(/'s$/, "");
  if (/^\p{L}+$/u.test(folded) || STOP_WORDS.has(folded)) {
    return [toTerm(folded)];
  }
  const parts = folded.split(/['._/:@-]/).flatMap((part) => {
    const pieces = part.match(/\d+|\D+/g) ?? [];
    return pieces.length <= MAX_CODE_PIECES ? pieces : [part];
  });
  if (parts.length === 1 || !/[\d._@]/.test(folded)) {
    return parts.map(toTerm);
  }
  // `KX-42` and `KX42` are one code, but `5.5` and `55` are two numbers.
  const code = folded.replace(/(?<=\p{L})[-_](?=\d)|(?<=\d)[-_](?=\p{L})/gu, "");
  return [code, ...parts].map(toTerm);
}

/** Each pair of adjacent characters, which is how words are matched in an unspaced script. */
export function characterPairs(run: string): string[] {
  const characters = [...run];
  return characters.slice(1).map((character, index) => `${characters[index]}${character}`);
}

/** The terms under which a text is indexed, with repeats. Stop words are kept, to be found too. */
export function analyze(text: string): string[] {
  const terms: string[] = [];
  // Most words of a long text have been seen before, and stemming is the slow part.
  const known = new Map<string, string[]>();
  for (const { text: word, isUnspaced } of tokenize(text)) {
    const found =
      known.get(word) ?? (isUnspaced ? [...word, ...characterPairs(word)] : termsOfWord(word));
    known.set(word, found);
    for (const term of found) {
      terms.push(term);
    }
  }
  return terms;
}

/** How often `term` occurs in a list of terms that are separated by spaces. */
export function countTerm(terms: string, term: string): number {
  let count = 0;
  for (let at = terms.indexOf(term); at !== -1; at = terms.indexOf(term, at + term.length)) {
    const end = at + term.length;
    if ((at === 0 || terms[at - 1] === " ") && (end === terms.length || terms[end] === " ")) {
      count++;
    }
  }
  return count;
}
