import { extractEntities } from "../entities/extract-entities.js";
import { contentTerms, isRestated } from "./wording.js";

/** What a model calls someone who speaks and has no name. */
const STAND_INS = new Set(contentTerms("user speaker"));

/** About five sentences, in content terms. A pronoun rarely reaches further back. */
const SPAN_TERMS = 60;

/** The share of a claim's terms that must lie in one span. The rest may be names from further off. */
const SPAN_SHARE = 0.5;

const NEGATION = /\b(?:not|no|never|none|nobody|nothing|neither|nor|without|cannot)\b|n['’]t\b/i;

function mostInOneSpan(wanted: ReadonlySet<string>, source: readonly string[]): number {
  const lastSeen = new Map<string, number>();
  let most = 0;
  for (const [position, term] of source.entries()) {
    if (wanted.has(term)) {
      lastSeen.set(term, position);
      const near = [...lastSeen.values()].filter((seen) => position - seen < SPAN_TERMS);
      most = Math.max(most, near.length);
    }
  }
  return most;
}

/**
 * Makes a test of whether a span of `source` supports a claim, by their words alone. It catches what
 * a model invents, copies from elsewhere or translates. It cannot catch the source's own words
 * arranged to say something else.
 */
export function createGroundingCheck(source: string): (claim: string) => boolean {
  const sourceTerms = contentTerms(source);
  const known = new Set(sourceTerms);
  const isKnown = (term: string): boolean => known.has(term) || STAND_INS.has(term);
  const hasNegation = NEGATION.test(source);
  return (claim) => {
    const terms = new Set(contentTerms(claim).filter((term) => known.has(term) || !isKnown(term)));
    // A lower weight marks a capital that may only open a sentence.
    const names = extractEntities(claim, "").filter(({ weight }) => weight === 1);
    return (
      terms.size > 0 &&
      isRestated([...terms], known) &&
      names.every(({ entity }) => contentTerms(entity).every(isKnown)) &&
      (hasNegation || !NEGATION.test(claim)) &&
      mostInOneSpan(terms, sourceTerms) >= SPAN_SHARE * terms.size
    );
  };
}
