import type { Span } from "../../ledger/records.js";
import { chunkText } from "../chunking/chunk-text.js";
import { CHUNK_TOKENS, estimateTokenCounts } from "../embedding/ready-model.js";
import { dot } from "../embedding/vectors.js";
import { coverage } from "../ranking/evidence.js";
import { analyze, countTerm } from "../terms/analyze.js";
import type { Match } from "./search-bank.js";

/** Holding all the query's words counts as this much cosine, so an exact code picks its passage. */
const COVERAGE_WEIGHT = 0.6;

/** The chunk of a memory that best answers the query, or all of a short one. */
export async function bestPassage({ record, plan, queryVector }: Match): Promise<Span> {
  const { text, contentType, embedding } = record;
  const spans =
    embedding?.spans ??
    (await chunkText(text, {
      contentType,
      maxTokens: CHUNK_TOKENS,
      countTokens: estimateTokenCounts,
    }));
  let best = { span: { start: 0, end: text.length }, score: Number.NEGATIVE_INFINITY };
  for (const [index, span] of spans.length > 1 ? spans.entries() : []) {
    const terms = analyze(text.slice(span.start, span.end)).join(" ");
    const counts = plan.terms.map(({ term }) => countTerm(terms, term));
    const vector = embedding?.vectors[index];
    const cosine = queryVector && vector ? dot(queryVector, vector) : 0;
    const score = cosine + COVERAGE_WEIGHT * coverage(plan, counts);
    if (score > best.score) {
      best = { span, score };
    }
  }
  return best.span;
}
