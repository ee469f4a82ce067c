import { STOP_WORDS } from "../terms/english.js";
import { entityKey, MAX_NAME_WORDS } from "./extract-entities.js";

/** Bounds the look-ups for a query that is a whole page. */
const MAX_WORDS = 64;

/**
 * Every run of a query's words that could be an entity's name. People do not capitalise queries, so
 * the bank decides which of them are.
 */
export function possibleEntities(words: readonly string[]): string[] {
  const names = new Set<string>();
  for (const [start, first] of words.slice(0, MAX_WORDS).entries()) {
    const run = STOP_WORDS.has(first) ? [] : words.slice(start, start + MAX_NAME_WORDS);
    for (const [index, last] of run.entries()) {
      if (!STOP_WORDS.has(last)) {
        names.add(entityKey(run.slice(0, index + 1)));
      }
    }
  }
  return [...names];
}
