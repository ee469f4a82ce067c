import type { EntityLink } from "../../spi/graph-store.js";
import { entityKey, MAX_NAME_WORDS } from "../entities/extract-entities.js";
import { STOP_WORDS } from "../terms/english.js";
import { wordsOf } from "../terms/query-terms.js";

/** A fact that names more is a list. */
const MAX_NAMED = 16;

/** A few words in any script. Anything else may be data that a barrier should have seen. */
const RELATION = /^\p{L}[\p{L}\p{M} _/-]{0,39}$/u;

export interface NamedEntity {
  readonly name: string;
  readonly relation: string;
}

/** Lays the entities that a model named over those found by spelling. One that the text lacks is left out. */
export function withNamedEntities(
  found: readonly EntityLink[],
  text: string,
  named: readonly NamedEntity[],
): EntityLink[] {
  const links = new Map(found.map((link) => [link.entity, link]));
  const written = ` ${entityKey(wordsOf(text))} `;
  for (const { name, relation } of named.slice(0, MAX_NAMED)) {
    const all = wordsOf(name);
    // Queries are matched from their first word of substance, so "the depot" must be "depot".
    const start = all.findIndex((word) => !STOP_WORDS.has(word));
    const words = start === -1 ? [] : all.slice(start);
    const entity = entityKey(words);
    if (words.length > 0 && words.length <= MAX_NAME_WORDS && written.includes(` ${entity} `)) {
      const label = RELATION.test(relation) ? relation.trim().toLowerCase() : "mentions";
      links.set(entity, { entity, relation: label, weight: 1 });
    }
  }
  return [...links.values()];
}
