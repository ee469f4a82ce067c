import type { EmbeddedRecord } from "../../ledger/records.js";
import { termSaturation } from "../../text/bm25.js";
import { bestCosine } from "../embedding/vectors.js";
import type { QueryPlan } from "../retrieval/query-plan.js";
import { countTerm } from "../terms/analyze.js";

/** Typical of a text that holds all of a query's words, for a memory that has no vector yet. */
const COSINE_OF_FULL_COVERAGE = 0.6;

/** How one memory, taken alone, matches a query. */
export interface Evidence {
  readonly record: EmbeddedRecord;
  /** Of its best chunk. Undefined when it or the query has no vector. */
  readonly cosine: number | undefined;
  /** How often it holds each of the plan's terms. */
  readonly termCounts: readonly number[];
  readonly bm25: number;
  /** The share of the query's terms that it holds, by rarity. */
  readonly coverage: number;
}

export function cosineOf(evidence: Evidence): number {
  return evidence.cosine ?? evidence.coverage * COSINE_OF_FULL_COVERAGE;
}

/** BM25 of a text that holds the plan's terms so many times, for its length relative to the usual. */
export function bm25(
  plan: QueryPlan,
  termCounts: readonly number[],
  relativeLength: number,
): number {
  let score = 0;
  for (const [index, { weight }] of plan.terms.entries()) {
    score += weight * termSaturation(termCounts[index] ?? 0, relativeLength);
  }
  return score;
}

export function coverage(plan: QueryPlan, termCounts: readonly number[]): number {
  let held = 0;
  let total = 0;
  for (const [index, { weight }] of plan.terms.entries()) {
    held += termCounts[index] ? weight : 0;
    total += weight;
  }
  return total === 0 ? 0 : held / total;
}

/** Measures a memory from the ledger's own data, so that all stores lead to the same ranking. */
export function measure(
  record: EmbeddedRecord,
  plan: QueryPlan,
  queryVector: Float32Array | undefined,
): Evidence {
  const termCounts = plan.terms.map(({ term }) => countTerm(record.terms, term));
  return {
    record,
    cosine: queryVector && record.embedding && bestCosine(queryVector, record.embedding.vectors),
    termCounts,
    bm25: bm25(plan, termCounts, record.termCount / plan.averageLength),
    coverage: coverage(plan, termCounts),
  };
}
