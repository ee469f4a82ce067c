import type { Cue } from "../../ledger/cues.js";
import { digest } from "../digest.js";
import { dot } from "../embedding/vectors.js";
import type { ParsedQuery, QueryPlan } from "../retrieval/query-plan.js";
import { findQueryTerms, type QueryTerm, wordsOf } from "../terms/query-terms.js";
import { ANCHOR_TERMS, FRAME_WORDS, PERSONS, QUESTION_WORDS } from "./cue-words.js";

/** A query with more terms is a page of text, and is known again only word for word. */
export const MAX_TERMS = 48;

/** 60 bits, which the terms of one bank's cues will not see collide. */
const DIGEST_LENGTH = 10;

/** Likeness rises from 0 to 1 between these cosines or, with no vectors, shares of common terms. */
const BY_MEANING = { from: 0.82, to: 0.92 };
const BY_TERMS = { from: 0.7, to: 0.9 };

export interface CueSource {
  /** The query as a model may see it, so that what policy redacts leaves no digest. */
  readonly text: string;
  readonly query: ParsedQuery;
  readonly plan: QueryPlan;
}

function classesOf(words: readonly string[], classes: ReadonlyMap<string, string>): string[] {
  return [...new Set(words.flatMap((word) => classes.get(word) ?? []))].sort();
}

/** Reduces a query to what is needed to know it again, in any bank that it is imported into. */
export function toCue({ text, query, plan }: CueSource): Cue {
  const hide = (value: unknown): string => digest(value).slice(0, DIGEST_LENGTH);
  const words = wordsOf(text);
  const names = new Set([
    ...plan.speakerNames,
    ...plan.entities.flatMap((each) => each.split(" ")),
  ]);
  const isAnchor = ({ term, word, isIdentifier }: QueryTerm): boolean =>
    isIdentifier || names.has(word) || ANCHOR_TERMS.has(term);
  // A date counts by the days that it stands for, however it is put.
  const all = findQueryTerms(text).filter(({ term }) => !query.dateTerms.has(term));
  const terms = all.length > MAX_TERMS ? [] : all;
  return {
    id: digest(words.length > 0 ? words : text, plan.periods),
    terms: terms.map(({ term }) => hide(term)),
    anchors: terms.filter(isAnchor).map(({ term }) => hide(term)),
    frame: hide([plan.periods, classesOf(words, FRAME_WORDS)]),
    persons: classesOf(words, PERSONS).map(hide),
    asks: classesOf(words, QUESTION_WORDS).map(hide),
    embedding: undefined,
  };
}

/** "Can you tell me where I live?" adds a person to "Where do I live?", and changes none. */
function isOneWithinOther(left: readonly string[], right: readonly string[]): boolean {
  return left.every((each) => right.includes(each)) || right.every((each) => left.includes(each));
}

/** Embeddings barely tell apart two queries that differ in a name, a number or a date. */
function canMeanTheSame(left: Cue, right: Cue): boolean {
  const anchors = new Set([...left.anchors, ...right.anchors]);
  // Their order counts: Ada paying Bob is not Bob paying Ada.
  const anchorsIn = ({ terms }: Cue): string => terms.filter((term) => anchors.has(term)).join();
  return (
    left.frame === right.frame &&
    anchorsIn(left) === anchorsIn(right) &&
    isOneWithinOther(left.persons, right.persons) &&
    isOneWithinOther(left.asks, right.asks)
  );
}

function ramp(value: number, { from, to }: { from: number; to: number }): number {
  return Math.min(1, Math.max(0, (value - from) / (to - from)));
}

/** 1 for the same query or a close paraphrase, falling to 0 for one that asks something else. */
export function likenessOf(left: Cue, right: Cue): number {
  if (left.id === right.id) {
    return 1;
  }
  const shared = left.terms.filter((term) => right.terms.includes(term)).length;
  if (shared === 0 || !canMeanTheSame(left, right)) {
    return 0;
  }
  const overlap = shared / (left.terms.length + right.terms.length - shared);
  if (overlap < 1 && left.embedding && left.embedding.model === right.embedding?.model) {
    return ramp(dot(left.embedding.vector, right.embedding.vector), BY_MEANING);
  }
  return ramp(overlap, BY_TERMS);
}
