import { HEDGES } from "./grammar.js";

/** About two passages. It bounds the work on a text that has not been cut to one. */
const MAX_CHARACTERS = 1500;

/** A longer clause says too many things for its words alone to show which is denied. */
const MAX_WORDS = 20;

const SENTENCE_END = /(?<=[.!?])(?<!\b(?:Dr|Mrs?|Ms|Prof|St|\p{Lu})\.)\s+|\n/u;
const CLAUSE_END =
  /[;:,]\s|\s[-–]\s|—|\s(?:but|because|although)\s|\s(?:and|so)\s(?=(?:I|we|my|our|the|it|she|he)\b)/;
const WORD = /[\p{L}\p{N}]+(?:(?:['._/:@+-]|(?<=\d),(?=\d{3}))[\p{L}\p{N}]+)*/gu;

/** Phrases, each with the plainer words that mean the same here. */
const REWRITES: readonly (readonly [RegExp, string])[] = [
  [/’/g, "'"],
  [/\b(?:can't|cannot)\b/gi, "can not"],
  [/\bwon't\b/gi, "will not"],
  [/n't\b/gi, " not"],
  [/'m\b/g, " am"],
  [/'re\b/g, " are"],
  [/'ve\b/g, " have"],
  [/'ll\b/g, " will"],
  [/'d\b/g, " would"],
  [/(?<=\d) ?([ap])\.?m\b/gi, "$1m"],
  [/(?<=\d), (?=\d{4}\b)/g, " "],
  [/\b(?:gave|given) up\b/gi, "stopped"],
  [/\b(?:went|gone) (?:up|down)\b/gi, "changed"],
  [/\b(?:these days|from now on)\b/gi, "now"],
  [/\binstead of\b/gi, "now, "],
  [/\bplan(?:s|ning)? (?:to|on)\b/gi, "hope"],
  [/\b(?:this|last|next) (?:night|morning|evening|week|weekend|month|year|time)\b/gi, "today"],
  [/\btakes place\b/gi, "is"],
  [/\bas well\b/gi, "also"],
];

/** The words of each clause of a text that states something, as opposed to asking or supposing. */
export function findClauses(text: string): string[][] {
  const plain = REWRITES.reduce(
    (rewritten, [phrase, plainer]) => rewritten.replace(phrase, plainer),
    text.slice(0, MAX_CHARACTERS),
  );
  return plain
    .split(SENTENCE_END)
    .filter((sentence) => !sentence.includes("?") && !/\b(?:if|unless)\b/i.test(sentence))
    .flatMap((sentence) => sentence.split(CLAUSE_END))
    .map((clause): string[] => clause.match(WORD) ?? [])
    .filter((words) => words.length > 1 && words.length <= MAX_WORDS)
    .filter((words) => !words.some((word) => HEDGES.has(word.toLowerCase())));
}
