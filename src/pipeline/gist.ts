import { wordSet } from "./terms/english.js";

/** Words whose absence changes no fact. "A" is not one: it is also a vitamin, a gate and a grade. */
const FILLERS = wordSet("the please really actually basically");

/** After these, a pause is meaning: "No, call Ben" and "No call Ben". */
const NEGATIONS = wordSet("no not never");

const IRREGULAR_CONTRACTIONS: ReadonlyMap<string, string> = new Map([
  ["can't", "can not"],
  ["cannot", "can not"],
  ["won't", "will not"],
  ["shan't", "shall not"],
]);

/** `'d`, and `'s` after a noun, have several meanings, and stay as they are. */
const CONTRACTIONS: readonly (readonly [RegExp, string])[] = [
  [/^(\p{L}+)n't$/u, "$1 not"],
  [/^(\p{L}+)'re$/u, "$1 are"],
  [/^(\p{L}+)'ve$/u, "$1 have"],
  [/^(\p{L}+)'ll$/u, "$1 will"],
  [/^i'm$/, "i am"],
  [/^(it|he|she|that|there)'s$/, "$1 is"],
];

/** Not after a digit, where "1, 200" is not "1 200". */
const TRAILING_PAUSE = /(?<=\p{L})[,;.!]{1,3}$/u;
/** Most words, for which no rule needs to be tried. */
const PLAIN_WORD = /^[A-Za-z\d]+$/;
const HYPHENATED_WORDS = /^\p{L}{3,}(?:-\p{L}{3,}){1,4}$/u;

function spellOut(word: string): string {
  const lowerCase = word.toLowerCase();
  const contraction = CONTRACTIONS.find(([pattern]) => pattern.test(lowerCase));
  const regular = contraction === undefined ? word : lowerCase.replace(...contraction);
  return IRREGULAR_CONTRACTIONS.get(lowerCase) ?? regular;
}

function reduceWord(written: string): string[] {
  if (PLAIN_WORD.test(written) && written !== "cannot") {
    return FILLERS.has(written) ? [] : [written];
  }
  const bare = written.replace(TRAILING_PAUSE, "");
  const words = HYPHENATED_WORDS.test(bare) ? bare.split("-") : spellOut(bare).split(" ");
  const isTellingPause = bare !== written && NEGATIONS.has(words.at(-1) ?? "");
  return [...words.filter((word) => !FILLERS.has(word)), ...(isTellingPause ? [","] : [])];
}

/**
 * A normalized text without its fillers, pauses, hyphens and contractions. Every other word and
 * symbol stays, in its form and its place, so texts with one gist agree in numbers, names, dates,
 * tense, negation and who did what to whom. Its digest is stored: keep it stable.
 */
export function gistOf(normalized: string): string {
  return normalized.split(" ").flatMap(reduceWord).join(" ");
}
