import type { EmbeddedRecord } from "../../ledger/records.js";
import { termSaturation } from "../../text/bm25.js";
import { bestCosine, dot } from "../embedding/vectors.js";
import type { QueryPlan } from "../retrieval/query-plan.js";
import type { QueryToken } from "../retrieval/query-tokens.js";
import type { Arm } from "../retrieval/recall-trace.js";
import { countTerm } from "../terms/analyze.js";
import { type Profile, traitsOf } from "./traits.js";

/** Typical of a text that holds all of a query's words, for a memory that has no vector yet. */
const COSINE_OF_FULL_COVERAGE = 0.6;

/** Tokens are matched in this many chunks of a long memory: those nearest to the query. */
const MATCHED_CHUNKS = 4;

/** How one memory, taken alone, matches a query. */
export interface Evidence {
  readonly profile: Profile;
  readonly record: EmbeddedRecord;
  /** Of its best chunk. Undefined when it or the query has no vector. */
  readonly cosine: number | undefined;
  readonly bm25: number;
  /** The share of the query's terms that it holds, by rarity. */
  readonly coverage: number;
  /** The best match for each of the query's tokens. Undefined when either side has no tokens. */
  readonly tokenMatches: readonly number[] | undefined;
}

/** A memory to be ranked, with the turns around it. */
export interface Candidate {
  readonly own: Evidence;
  readonly arms: readonly Arm[];
  readonly previous: Evidence | undefined;
  readonly beforePrevious: Profile | undefined;
  readonly next: Evidence | undefined;
  /** Where tokens are matched, the turns by their distance after it. It is itself at 0. */
  readonly passage: ReadonlyMap<number, Evidence> | undefined;
}

/** A query, as memories are measured against it. */
export interface Probe {
  readonly plan: QueryPlan;
  readonly vector: Float32Array | undefined;
  readonly tokens: readonly QueryToken[];
}

export function isQuestion({ profile }: Evidence): boolean {
  return traitsOf(profile).hasQuestion;
}

export function cosineOf(evidence: Evidence): number {
  return evidence.cosine ?? evidence.coverage * COSINE_OF_FULL_COVERAGE;
}

/** The share of the plan's terms that a text holds, by rarity. */
export function coverage(plan: QueryPlan, holds: (term: string) => boolean): number {
  const held = plan.terms.reduce((sum, { term, weight }) => sum + (holds(term) ? weight : 0), 0);
  return held === 0 ? 0 : held / plan.totalWeight;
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
export function measure(profile: Profile, probe: Probe): Evidence {
  const { record } = profile;
  const { plan, vector } = probe;
  const relativeLength = record.termCount / plan.averageLength;
  let bm25 = 0;
  let held = 0;
  for (const { term, weight } of plan.terms) {
    const count = countTerm(record.terms, term);
    if (count > 0) {
      bm25 += weight * termSaturation(count, relativeLength);
      held += weight;
    }
  }
  return {
    profile,
    record,
    cosine: vector && record.embedding && bestCosine(vector, record.embedding.vectors),
    bm25,
    coverage: held === 0 ? 0 : held / plan.totalWeight,
    tokenMatches: matchTokens(record, probe),
  };
}
