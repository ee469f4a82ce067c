import type { EntityLink } from "../../spi/graph-store.js";
import { STOP_WORDS } from "../terms/english.js";
import { wordsOf } from "../terms/query-terms.js";
import { isNeverName, isOpener } from "./not-names.js";

/*
 * Links are stored in the ledger and in the graph. A change to what this file finds applies to new
 * memories only, unless a migration extracts them again.
 */

/** How sure a link is. A capital at the start of a sentence may be only grammar. */
const WEIGHT = { name: 1, sentenceStart: 0.5, speaker: 0.3 };

/** A text that names more is a list, and says little of any one of them. */
const MAX_LINKS = 64;

/** Bounds the time that a very long text holds up other calls. That is some 30 pages of prose. */
const MAX_CANDIDATES = 2000;

/** Longer runs of capitals are headings. */
export const MAX_NAME_WORDS = 5;
const MAX_NAME_LENGTH = 100;

const PART = "[\\p{L}\\p{M}\\p{N}]";
const CAPITALISED = `\\p{Ll}?\\p{Lu}${PART}{0,40}(?:(?:[-&.]|['’](?=\\p{Lu}))${PART}{1,40}){0,3}`;
const PARTICLE = "(?:of|de|da|del|van|von|der|la|le|al|bin|&) ";
const NUMBER = "\\d{1,6}(?:\\.\\d{1,3})?\\p{L}?(?![:,.]?\\d)";
const NAME = `${CAPITALISED}(?: (?:${PARTICLE})?${CAPITALISED}){0,7}(?: ${NUMBER})?`;
const CODE = "[a-z]{1,12}[-_]?\\d{2,12}";
const HANDLE = `[\\w.+-]{0,40}[@#]\\p{L}[\\w-]{1,40}(?:\\.\\w{2,20}){0,3}`;
const CANDIDATE = new RegExp(`(?<!${PART})(?:${HANDLE}|${NAME}|${CODE})(?!${PART})`, "gu");

/** What comes before a word that opens a sentence, a line or an item of a list. */
const SENTENCE_START = /(?:^|[.!?:\n])[\s"'“‘(*#>-]*$/;
const LOOK_BACK = 8;

/** The name under which an entity is known: the same whatever its case or accents. */
export function entityKey(words: readonly string[]): string {
  return words.join(" ");
}

function toLink(phrase: string, startsSentence: boolean): EntityLink | undefined {
  const written = phrase.split(" ");
  const isAcronym = (word: string): boolean => /^\p{Lu}{2,6}$/u.test(word);
  const isDropped = (word: string, position: number): boolean =>
    !(isAcronym(word) && written.length === 1) &&
    wordsOf(word).every(
      (folded) => STOP_WORDS.has(folded) || (startsSentence && position === 0 && isOpener(folded)),
    );
  const first = written.findIndex((word, position) => !isDropped(word, position));
  // "I" is capitalised too, and would join the name before it.
  const end = written.indexOf("I", first + 1);
  const name = first === -1 ? "" : written.slice(first, end === -1 ? undefined : end).join(" ");
  const words = wordsOf(name);
  const isName =
    words.length <= MAX_NAME_WORDS &&
    name.length > 1 &&
    name.length <= MAX_NAME_LENGTH &&
    words.some((word) => /\p{L}/u.test(word) && !isNeverName(word));
  const isDoubtful = startsSentence && first === 0 && /^\p{Lu}\p{Ll}+$/u.test(name);
  const weight = isDoubtful ? WEIGHT.sentenceStart : WEIGHT.name;
  return isName ? { entity: entityKey(words), relation: "mentions", weight } : undefined;
}

/**
 * Finds the names, codes and handles in a text by their spelling, with no model. Two are one entity
 * only if they fold to the same words, so "Dock 7" never merges with "Dock 8".
 */
export function extractEntities(text: string, speaker: string): EntityLink[] {
  const links = new Map<string, EntityLink>();
  let examined = 0;
  for (const match of text.matchAll(CANDIDATE)) {
    const before = text.slice(Math.max(0, match.index - LOOK_BACK), match.index);
    const link = toLink(match[0], SENTENCE_START.test(before));
    if (link !== undefined && link.weight > (links.get(link.entity)?.weight ?? 0)) {
      links.set(link.entity, link);
    }
    if (links.size >= MAX_LINKS || ++examined >= MAX_CANDIDATES) {
      break;
    }
  }
  if (speaker !== "" && speaker.length <= MAX_NAME_LENGTH) {
    links.set(speaker, { entity: speaker, relation: "said_by", weight: WEIGHT.speaker });
  }
  return [...links.values()];
}
