import { ANY_HABIT, type Statement } from "./statements.js";
import type { Word } from "./words.js";

/** A statement, with the words of it that the other lacks. */
export interface Side {
  readonly statement: Statement;
  readonly own: readonly Word[];
}

/** What two statements have in common, and what not. */
export interface Contrast {
  readonly sides: readonly [Side, Side];
  readonly sharedCount: number;
}

/** The verb is among them unless it only joins subject and value. */
function wordsOf({ subject, relation, object, isChange }: Statement): Word[] {
  const verb: Word[] =
    relation === "be" || relation === ANY_HABIT || isChange
      ? []
      : [{ term: relation, kind: "word", slot: "verb" }];
  // What a change leaves behind is no part of what it claims.
  return [...subject, ...verb, ...object.filter(({ slot }) => !isChange || slot !== "from")];
}

export function holds(words: readonly Word[], { term }: Pick<Word, "term">): boolean {
  return words.some((word) => word.term === term);
}

/** Whether both are about the same thing: "the plan costs" and "the price of the plan is". */
export function haveSameSubject(left: Statement, right: Statement): boolean {
  if (!left.subject.some((word) => holds(right.subject, word))) {
    return left.subject.length === 0 && right.subject.length === 0;
  }
  const isCoveredBy = (one: Statement, other: Statement): boolean =>
    one.subject.every((word) => holds(other.subject, word) || word.term === other.relation);
  return isCoveredBy(left, right) && isCoveredBy(right, left);
}

export function contrast(left: Statement, right: Statement): Contrast {
  const [leftWords, rightWords] = [wordsOf(left), wordsOf(right)];
  const leftOwn = leftWords.filter((word) => !holds(rightWords, word));
  const rightOwn = rightWords.filter((word) => !holds(leftWords, word));
  return {
    sides: [
      { statement: left, own: leftOwn },
      { statement: right, own: rightOwn },
    ],
    sharedCount: leftWords.length - leftOwn.length,
  };
}
