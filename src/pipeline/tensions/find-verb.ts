import { BASE_FORMS } from "../terms/english.js";
import {
  ARTICLES,
  AUXILIARIES,
  COPULAS,
  FILLERS,
  NEGATIONS,
  PAST_AUXILIARIES,
  POSSESSIVES,
  PREPOSITIONS,
  PRESENT_MARKERS,
} from "./grammar.js";
import { KNOWN_VERBS, meaningOf } from "./relations.js";

/** A subject is seldom longer, and a verb found further on is more likely another clause's. */
const MAX_SUBJECT_WORDS = 7;

/** The verbs of a clause, with the words between them: "has not been moved". */
export interface VerbGroup {
  readonly start: number;
  readonly end: number;
  /** The last of them, as written. */
  readonly verb: string;
  readonly isPast: boolean;
}

function isAdverb(word: string): boolean {
  return NEGATIONS.has(word) || FILLERS.has(word) || PRESENT_MARKERS.has(word) || word === "also";
}

function isPastForm(word: string): boolean {
  return /[^e]ed$|^(?:left|born|rose)$/.test(word) || (BASE_FORMS.has(word) && word !== "goes");
}

function opensNoun(word: string): boolean {
  return (
    ARTICLES.has(word) || POSSESSIVES.has(word) || PREPOSITIONS.has(word) || word.endsWith("'s")
  );
}

function findStart(words: readonly string[]): number {
  const first = words.findIndex((word) => !isAdverb(word));
  const places = [...words.keys()].slice(first, first + MAX_SUBJECT_WORDS + 1);
  const wordAt = (index: number): string => words[index] ?? "";
  if (/^(?:i|we|you)$/.test(wordAt(first))) {
    return places.find((index) => index > first && !isAdverb(wordAt(index))) ?? -1;
  }
  const possible = places.filter((index) => !opensNoun(wordAt(index - 1)));
  const isKnown = (index: number): boolean => KNOWN_VERBS.has(meaningOf(wordAt(index)));
  const isInflected = (index: number): boolean =>
    index > first && (/[^s']s$/.test(wordAt(index)) || isPastForm(wordAt(index)));
  // The surest sign first, since "the delivery cost is" holds a noun that could be a verb.
  return (
    possible.find((index) => AUXILIARIES.has(wordAt(index))) ??
    possible.find((index) => isInflected(index) && isKnown(index)) ??
    possible.find((index) => isKnown(index) && !wordAt(index).endsWith("ing")) ??
    possible.find(isInflected) ??
    (/^(?:always|never)$/.test(wordAt(0)) ? first : -1)
  );
}

/** Whether `word` goes on from an auxiliary, and is not the start of what is had or is so. */
function continues(auxiliary: string, word: string, next: string): boolean {
  if (AUXILIARIES.has(word)) {
    return true;
  }
  if (COPULAS.has(auxiliary)) {
    // "is due on" and "is allergic to" are relations of their own.
    const leadsOn = PREPOSITIONS.has(next) && !opensNoun(word) && !/\d/.test(word);
    return (
      leadsOn || /^(?:called|named|renamed)$/.test(word) || (/..ing$/.test(word) && next !== "")
    );
  }
  return /^ha(?:s|ve|d)$/.test(auxiliary) ? isPastForm(word) || word === "quit" : true;
}

/** Finds the verbs among a clause's words, which are in lower case, by their form and place. */
export function findVerb(words: readonly string[]): VerbGroup | undefined {
  const start = findStart(words);
  const opening = words[start];
  if (opening === undefined) {
    return undefined;
  }
  let last = start;
  for (let index = start + 1; index < words.length; index++) {
    const [previous = "", word = "", next = ""] = [words[last], words[index], words[index + 1]];
    if (!AUXILIARIES.has(previous)) {
      break;
    }
    if (!isAdverb(word)) {
      if (!continues(previous, word, next)) {
        break;
      }
      last = index;
    }
  }
  const verb = words[last] ?? opening;
  const isPast = AUXILIARIES.has(opening)
    ? PAST_AUXILIARIES.has(opening) ||
      (/^ha(?:s|ve)$/.test(opening) && last === start + 1 && isPastForm(verb))
    : isPastForm(opening);
  return { start, end: last + 1, verb, isPast };
}
