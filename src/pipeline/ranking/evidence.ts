import type { EmbeddedRecord } from "../../ledger/records.js";
import { termSaturation } from "../../text/bm25.js";
import { bestCosine, dot } from "../embedding/vectors.js";
import type { QueryPlan } from "../retrieval/query-plan.js";
import type { QueryToken } from "../retrieval/query-tokens.js";
import type { Arm } from "../retrieval/recall-trace.js";
import { countTerm } from "../terms/analyze.js";

/** Typical of a text that holds all of a query's words, for a memory that has no vector yet. */
const COSINE_OF_FULL_COVERAGE = 0.6;

/** Tokens are matched in this many chunks of a long memory: those nearest to the query. */
const MATCHED_CHUNKS = 4;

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
  /** The best match for each of the query's tokens. Undefined when either side has no tokens. */
  readonly tokenMatches: readonly number[] | undefined;
}

/** A memory to be ranked. */
export interface Candidate extends Evidence {
  readonly arms: readonly Arm[];
  /** The turns around it, by their distance after it. It is itself at 0. */
  readonly turns: ReadonlyMap<number, Evidence>;
}

/** A query, as memories are measured against it. */
export interface Probe {
  readonly plan: QueryPlan;
  readonly vector: Float32Array | undefined;
  readonly tokens: readonly QueryToken[];
}

export function isQuestion({ record }: Evidence): boolean {
  return /[?？]/.test(record.text);
}

export function cosineOf(evidence: Evidence): number {
  return evidence.cosine ?? evidence.coverage * COSINE_OF_FULL_COVERAGE;
}

/** BM25 of a text that holds the plan's terms so many times, for its length relative to the usual. */
function bm25(plan: QueryPlan, termCounts: readonly number[], relativeLength: number): number {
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

function matchTokens({ embedding }: EmbeddedRecord, probe: Probe): number[] | undefined {
  const { vector, tokens } = probe;
  if (vector === undefined || tokens.length === 0 || embedding?.signs === undefined) {
    return undefined;
  }
  const chunks = embedding.signs
    .map((signs, index) => ({ signs, cosine: dot(vector, embedding.vectors[index] ?? vector) }))
    .sort((left, right) => right.cosine - left.cosine)
    .slice(0, MATCHED_CHUNKS);
  return tokens.map((token) => Math.max(...chunks.map(({ signs }) => token.match(signs))));
}

/** Measures a memory from the ledger's own data, so that all stores lead to the same ranking. */
export function measure(record: EmbeddedRecord, probe: Probe): Evidence {
  const { plan, vector } = probe;
  const termCounts = plan.terms.map(({ term }) => countTerm(record.terms, term));
  return {
    record,
    cosine: vector && record.embedding && bestCosine(vector, record.embedding.vectors),
    termCounts,
    bm25: bm25(plan, termCounts, record.termCount / plan.averageLength),
    coverage: coverage(plan, termCounts),
    tokenMatches: matchTokens(record, probe),
  };
}
