import type { Side } from "../contrast.js";
import { ATTRIBUTES } from "../relations.js";
import type { Statement } from "../statements.js";
import type { Kind, Word } from "../words.js";

/**
 * A rule is given two statements about one subject, in both orders. If they conflict, it says
 * how much they agree in other respects than those that their shared words show.
 */
export type Rule = (one: Side, other: Side) => number | undefined;

export const TIMES: ReadonlySet<Kind> = new Set(["clock", "weekday", "month"]);

/** After these, a time says since when a value holds, and does not narrow the claim. */
const SINCE = /^(?:from|since)$/;

export function narrows({ kind, slot }: Word): boolean {
  return (TIMES.has(kind) || kind === "number") && !SINCE.test(slot);
}

export function isAttribute({ subject, relation, isChange }: Statement): boolean {
  return (relation === "be" || isChange) && subject.some(({ term }) => ATTRIBUTES.has(term));
}

export function areSameKind(left: Word, right: Word): boolean {
  const isFigure = ({ kind }: Word): boolean => kind === "number" || kind === "clock";
  return left.kind === right.kind || (isFigure(left) && isFigure(right));
}
