import { analyze } from "../terms/analyze.js";
import { STOP_WORDS } from "../terms/english.js";

/**
 * A text restates another when that holds this share of its terms. It leaves room for one new word
 * in three, as when "moved to" becomes "lives in", and none for a translation.
 */
const RESTATED_SHARE = 0.6;

/** The terms that carry a text's meaning, in order. */
export function contentTerms(text: string): string[] {
  return analyze(text).filter((term) => !STOP_WORDS.has(term));
}

/** Whether `terms` say little that `known` does not. A number is never little. */
export function isRestated(terms: readonly string[], known: ReadonlySet<string>): boolean {
  const distinct = [...new Set(terms)];
  const added = distinct.filter((term) => !known.has(term));
  return (
    distinct.length - added.length >= RESTATED_SHARE * distinct.length &&
    !added.some((term) => /\d/.test(term))
  );
}
