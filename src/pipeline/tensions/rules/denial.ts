import { LOCATING, MOVES, meanings } from "../relations.js";
import { ANY_HABIT } from "../statements.js";
import type { Rule } from "./rule.js";

/** These can be given up, and need no object. */
const HABITS = meanings("drink eat smoke drive play ride use study");

/** One denies all that it names, and the other says at least that. */
export const denial: Rule = ({ statement: denier, own }, { statement: other, own: otherOwn }) => {
  if (!denier.isNegated || other.isNegated || (other.isEvent && !denier.isEvent)) {
    return undefined;
  }
  const isMoveThere = other.isChange && MOVES.has(other.relation) && LOCATING.has(denier.relation);
  const unmatched = own.filter(({ slot }) => !(isMoveThere && slot === "verb") && slot !== "since");
  const isOtherOccasion = other.isEvent && otherOwn.length > 0;
  const saysSomething =
    denier.object.length > 0 ||
    HABITS.has(other.relation) ||
    (other.object.length === 0 && !/^(?:be|do|have)$/.test(other.relation));
  const isHabit = denier.relation === ANY_HABIT && HABITS.has(other.relation);
  const isSameVerb = isMoveThere || isHabit || !otherOwn.some(({ slot }) => slot === "verb");
  return unmatched.length === 0 && !isOtherOccasion && saysSomething && isSameVerb ? 1 : undefined;
};
