import type { Span } from "../../ledger/records.js";
import { dot } from "../embedding/vectors.js";
import { coverage } from "../ranking/evidence.js";
import { analyze, countTerm, fold } from "../terms/analyze.js";
import type { Match } from "./search-bank.js";

/** Holding all the query's words counts as this much cosine, so an exact code picks its passage. */
const COVERAGE_WEIGHT = 0.6;

/** Splitting text into terms is the slow part, so only this many passages get it. */
const SHORTLIST_SIZE = 4;

/** About a chunk's worth of text that ends at a sentence if it can, or else at a word. */
const ROUGH_PASSAGE =
  /\S.{0,599}$|\S.{199,598}(?:[.!?](?=\s)|[。！？]|(?=\n))|\S.{0,599}(?=\s)|\S.{0,599}/gsu;

/** Passages for a memory that has no chunks yet. Real chunking is too slow for a recall. */
function roughSpans(text: string): Span[] {
  return Array.from(text.matchAll(ROUGH_PASSAGE), (match) => ({
    start: match.index,
    end: match.index + match[0].length,
  }));
}

/** The passage of a memory that best answers the query, or all of a short one. */
export function bestPassage({
  record,
  plan,
  queryVector,
}: Pick<Match, "record" | "plan" | "queryVector">): Span {
  const { text, embedding } = record;
  const whole = { start: 0, end: text.length };
  const spans = embedding?.spans ?? roughSpans(text);
  if (spans.length === 1) {
    return whole;
  }
  const passages = spans.map((span, index) => {
    const vector = embedding?.vectors[index];
    const cosine = queryVector && vector ? dot(queryVector, vector) : 0;
    return { span, cosine, text: text.slice(span.start, span.end) };
  });
  const rankBy = (
    rivals: typeof passages,
    readTerms: (passage: string) => (term: string) => boolean,
  ): typeof passages =>
    rivals
      .map((passage) => ({
        ...passage,
        score: passage.cosine + COVERAGE_WEIGHT * coverage(plan, readTerms(passage.text)),
      }))
      .sort((left, right) => right.score - left.score);

  // A stem is nearly always the start of its word, which makes a substring search a fair guess.
  const shortlist = rankBy(passages, (passage) => {
    const folded = fold(passage);
    return (term) => folded.includes(term);
  }).slice(0, SHORTLIST_SIZE);
  const [best] = rankBy(shortlist, (passage) => {
    const terms = analyze(passage).join(" ");
    return (term) => countTerm(terms, term) > 0;
  });
  return best?.span ?? whole;
}
