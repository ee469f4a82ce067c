import type { QueryEmbedding } from "../embedding/ready-model.js";
import { createSignMatcher } from "../embedding/token-signs.js";
import { weightedDirection } from "../embedding/vectors.js";
import { analyze } from "../terms/analyze.js";
import type { QueryPlan } from "./query-plan.js";

/** Bounds the work of a query that is a whole page. Its rarest words carry its meaning. */
const MAX_TOKENS = 24;

/** One token of a query, to be matched against those of a memory. */
export interface QueryToken {
  /** Its part in the query. The shares add up to 1. */
  readonly share: number;
  /** Its best cosine with any token of a chunk. */
  match(signs: Uint8Array): number;
}

function rarityOf(word: string, plan: QueryPlan): number {
  return Math.max(0, ...analyze(word).map((term) => plan.rarity.get(term) ?? 0));
}

/**
 * The mean of the query's token vectors, each weighted by its word's rarity in the bank. It leans
 * towards what sets a memory apart, and needs no change to stored vectors.
 */
export function weightQueryVector(embedding: QueryEmbedding, plan: QueryPlan): Float32Array {
  const weights = embedding.words.map((word) => rarityOf(word, plan));
  return weightedDirection(embedding.tokenVectors, weights) ?? embedding.plain;
}

/** The tokens that say what a query is about. A word's pieces share its rarity. */
export function chooseQueryTokens(embedding: QueryEmbedding, plan: QueryPlan): QueryToken[] {
  const { words, tokenVectors } = embedding;
  const tokens = tokenVectors
    .map((vector, index) => {
      const word = words[index] ?? "";
      const pieces = words.filter((other) => other === word).length;
      const weight = plan.speakerNames.includes(word) ? 0 : rarityOf(word, plan) / pieces;
      return { vector, weight };
    })
    .filter(({ weight }) => weight > 0)
    .sort((left, right) => right.weight - left.weight)
    .slice(0, MAX_TOKENS);
  const total = tokens.reduce((sum, { weight }) => sum + weight, 0);
  return tokens.map(({ vector, weight }) => ({
    share: weight / total,
    match: createSignMatcher(vector),
  }));
}
