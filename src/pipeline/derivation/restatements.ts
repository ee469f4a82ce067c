import { isDerived } from "../../ledger/derivation/origin.js";
import { bestPassage } from "../retrieval/passage.js";
import type { Match } from "../retrieval/search-bank.js";
import { contentTerms, isRestated } from "./wording.js";

function areRelated({ record: left }: Match, { record: right }: Match): boolean {
  return left.derivedFrom.includes(right.memoryId) || right.derivedFrom.includes(left.memoryId);
}

function shownTerms(match: Match): string[] {
  const { start, end } = match.passage ?? bestPassage(match);
  return contentTerms(match.record.text.slice(start, end));
}

/** Of a source and a fact in the very same words, the caller should get the id that it knows. */
function withoutCopies(matches: readonly Match[]): Match[] {
  const termsById = new Map(matches.map(({ record }) => [record.memoryId, record.terms]));
  return matches.filter(
    ({ record }) => !record.derivedFrom.some((id) => termsById.get(id) === record.terms),
  );
}

/**
 * Leaves out each match that adds nothing to better ones that it was derived from, or that were
 * derived from it. Only the first `pageSize` that stay are compared, since no more are shown.
 */
export function dropRestatements(
  matches: readonly Match[],
  queryText: string,
  pageSize: number,
): readonly Match[] {
  if (!matches.some(({ record }) => isDerived(record))) {
    return matches;
  }
  const asked = new Set(contentTerms(queryText));
  const kept: Match[] = [];

  function addsNothing(match: Match): boolean {
    const known = new Set(kept.filter((other) => areRelated(match, other)).flatMap(shownTerms));
    const terms = known.size === 0 ? [] : shownTerms(match);
    const addsAnswer = terms.some((term) => asked.has(term) && !known.has(term));
    // A derived memory's own words are only the model's paraphrase, and no new answer.
    return terms.length > 0 && isRestated(terms, known) && (isDerived(match.record) || !addsAnswer);
  }

  for (const match of withoutCopies(matches)) {
    if (kept.length >= pageSize || !addsNothing(match)) {
      kept.push(match);
    }
  }
  return kept;
}
