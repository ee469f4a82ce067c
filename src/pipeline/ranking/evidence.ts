import type { EmbeddedRecord } from "../../ledger/records.js";
import { termSaturation } from "../../text/bm25.js";
import { bestCosine, dot } from "../embedding/vectors.js";
import type { QueryPlan } from "../retrieval/query-plan.js";
import type { QueryToken } from "../retrieval/query-tokens.js";
import type { Arm } from "../retrieval/recall-trace.js";
import { countTerm } from "../terms/analyze.js";
import { type Profile, traitsOf } from "./profile.js";

/** Typical of a text that holds all of a query's words, for a memory that has no vector yet. */
const COSINE_OF_FULL_COVERAGE = 0.6;

/** Tokens are matched in this many chunks of a long memory: those nearest to the query. */
const MATCHED_CHUNKS = 4;

/** How near one memory is to a query in meaning. This is all that ranking needs of a neighbour. */
export interface Nearness {
  readonly profile: Profile;
  /** Of its best chunk. Where it or the query has no vector, this is guessed from its words. */
  readonly cosine: number;
  readonly isGuess: boolean;
  /** The best match for each of the query's tokens. Undefined when either side has no tokens. */
  readonly tokenMatches: readonly number[] | undefined;
}

/** How one memory, taken alone, matches a query. */
export interface Evidence extends Nearness {
  readonly record: EmbeddedRecord;
  readonly bm25: number;
  /** The share of the query's terms that it holds, by rarity. */
  readonly coverage: number;
}

/** A memory to be ranked, with the turns around it. */
export interface Candidate {
  readonly own: Evidence;
  readonly arms: readonly Arm[];
  readonly previous: Nearness | undefined;
  readonly next: Nearness | undefined;
  /** Where tokens are matched, the turns by their distance after it. It is itself at 0. */
  readonly passage: ReadonlyMap<number, Nearness> | undefined;
}

/** A query, as memories are measured against it. */
export interface Probe {
  readonly plan: QueryPlan;
  readonly vector: Float32Array | undefined;
  readonly tokens: readonly QueryToken[];
}

export function isQuestion({ profile }: Nearness): boolean {
  return traitsOf(profile).hasQuestion;
}

/** The share of the plan's terms that a text holds, by rarity. */
export function coverage(
  plan: QueryPlan,
  holds: (term: string, weight: number) => boolean,
): number {
  let held = 0;
  for (const { term, weight } of plan.terms) {
    held += holds(term, weight) ? weight : 0;
  }
  return held === 0 ? 0 : held / plan.totalWeight;
}

export function coverageOf({ record }: Profile, plan: QueryPlan): number {
  return coverage(plan, (term) => countTerm(record.terms, term) > 0);
}

function matchTokens({ embedding }: EmbeddedRecord, probe: Probe): number[] | undefined {
  const { vector, tokens } = probe;
  if (vector === undefined || embedding?.signs === undefined) {
    return undefined;
  }
  const chunks = embedding.signs
    .map((signs, index) => ({ signs, cosine: dot(vector, embedding.vectors[index] ?? vector) }))
    .sort((left, right) => right.cosine - left.cosine)
    .slice(0, MATCHED_CHUNKS);
  return tokens.map((token) => Math.max(...chunks.map(({ signs }) => token.match(signs))));
}

/** Measures a memory from the ledger's own data, so that all stores lead to the same ranking. */
export function measureNearness(profile: Profile, probe: Probe): Nearness {
  const { plan, vector, tokens } = probe;
  const cosine = vector && profile.vectors && bestCosine(vector, profile.vectors);
  return {
    profile,
    cosine: cosine ?? coverageOf(profile, plan) * COSINE_OF_FULL_COVERAGE,
    isGuess: cosine === undefined,
    tokenMatches: tokens.length > 0 ? matchTokens(profile.record, probe) : undefined,
  };
}

/** Adds how a memory's words match. */
export function toEvidence(nearness: Nearness, plan: QueryPlan): Evidence {
  const { profile, cosine, isGuess, tokenMatches } = nearness;
  const { record } = profile;
  const relativeLength = record.termCount / plan.averageLength;
  let bm25 = 0;
  const share = coverage(plan, (term, weight) => {
    const count = countTerm(record.terms, term);
    bm25 += count > 0 ? weight * termSaturation(count, relativeLength) : 0;
    return count > 0;
  });
  return { profile, cosine, isGuess, tokenMatches, record, bm25, coverage: share };
}
