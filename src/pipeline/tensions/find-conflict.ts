import { contrast, haveSameSubject, holds } from "./contrast.js";
import { HELD_BY_ONE, meanings, REPLACEABLE } from "./relations.js";
import { denial } from "./rules/denial.js";
import { opposition, otherValue, reversal } from "./rules/other-value.js";
import { replacement } from "./rules/replacement.js";
import { readStatements, type Statement } from "./statements.js";

/** The rules for two statements that both affirm a lasting state. */
const STATE_RULES = [opposition, otherValue, reversal, replacement];

/** A word that only one statement has counts this much against their likeness. */
const OWN_WORD_COST = 0.25;

/** One may have several of these, so "Ada is my friend" leaves room for others. */
const SHARED_ROLES = meanings(`
  friend colleague coworker neighbour neighbor cousin brother sister son daughter child aunt uncle
  student client customer classmate teammate member best same dog cat pet
`);

/** "Ada is the treasurer" as "the treasurer is Ada", so that the holder becomes the value. */
function invert(statement: Statement): Statement | undefined {
  const { subject, relation, object, isDefinite, isNamed } = statement;
  const isRole = relation === "be" && isDefinite && object[0]?.slot === "";
  const isOneOfMany = object.some(({ term }) => SHARED_ROLES.has(term));
  if (!isNamed || isOneOfMany || !(isRole || HELD_BY_ONE.has(relation))) {
    return undefined;
  }
  const holder = subject.map((word) => ({ ...word, kind: "name" as const }));
  const role = isRole ? object : [...object, { term: relation, kind: "word" as const, slot: "" }];
  return { ...statement, subject: role, relation: "be", object: holder };
}

function isLasting({ isNegated, isEvent, isAddition }: Statement): boolean {
  return !isNegated && !isEvent && !isAddition;
}

function compare(left: Statement, right: Statement): number | undefined {
  const areStates = isLasting(left) && isLasting(right);
  if ((!areStates && left.isNegated === right.isNegated) || !haveSameSubject(left, right)) {
    return undefined;
  }
  const { sides, sharedCount } = contrast(left, right);
  const [one, other] = sides;
  const rules = areStates ? STATE_RULES : [denial];
  let agreement = -1;
  for (const rule of rules) {
    agreement = Math.max(agreement, rule(one, other) ?? -1, rule(other, one) ?? -1);
  }
  if (agreement < 0) {
    return undefined;
  }
  const agreed = sharedCount + agreement;
  // The point of difference counts once, however many words it takes.
  const spare = Math.max(0, one.own.length + other.own.length - 2);
  return agreed / (agreed + 1 + spare * OWN_WORD_COST);
}

/** A text's statements, each in every form in which another may contradict it. */
export function readClaims(text: string, speaker?: string): Statement[] {
  const statements = readStatements(text, speaker);
  return [...statements, ...statements.flatMap((statement) => invert(statement) ?? [])];
}

/**
 * If some statement of one text contradicts one of another, gives how alike the two are in their
 * words, from 0 to below 1. The order of the texts makes no difference.
 */
export function findConflict(
  left: readonly Statement[],
  right: readonly Statement[],
): number | undefined {
  let best: number | undefined;
  for (const one of left) {
    for (const other of right) {
      const likeness = compare(one, other);
      best = likeness === undefined ? best : Math.max(best ?? 0, likeness);
    }
  }
  return best;
}

/** A move may outdate "works at Acme", and leaves "stores timber" alone. */
function canReplace(change: Statement, { relation, object }: Statement): boolean {
  const isLeft = change.object.some((word) => word.slot === "from" && holds(object, word));
  const hasOtherValue = object.some(
    (word) => (word.slot !== "" || word.kind !== "word") && !holds(change.object, word),
  );
  return (
    change.isChange && (isLeft || hasOtherValue || relation === "be" || REPLACEABLE.has(relation))
  );
}

/** Whether two statements say something of one subject in one respect, and not the same thing. */
export function areRivals(left: Statement, right: Statement): boolean {
  const [one, other] = contrast(left, right).sides;
  const differ = left.isNegated !== right.isNegated || (one.own.length > 0 && other.own.length > 0);
  const isSameRespect =
    left.relation === right.relation ||
    (left.isChange || right.isChange
      ? canReplace(left, right) || canReplace(right, left)
      : left.object.some((word) => holds(right.object, word)));
  return haveSameSubject(left, right) && isSameRespect && differ;
}
