import { areAlternatives } from "../alternatives.js";
import type { Side } from "../contrast.js";
import { DATED, HELD_BY_ONE, MANY_VALUED, REPLACEABLE, SINGLE_VALUED } from "../relations.js";
import type { Word } from "../words.js";
import { areSameKind, isAttribute, narrows, type Rule, TIMES } from "./rule.js";

/** They differ in a pair of words that rule each other out, and in nothing that matters. */
export const opposition: Rule = (one, other) => {
  const word = one.own.length === 1 ? one.own[0] : undefined;
  const rival = word && other.own.find(({ term }) => areAlternatives(word.term, term));
  if (word === undefined || rival === undefined || other.own.some(narrows)) {
    return undefined;
  }
  const { relation, isUpdate } = other.statement;
  const isOfTheVerb = word.slot === "verb" || rival.slot === "verb";
  const takesOne = SINGLE_VALUED.has(relation) || REPLACEABLE.has(relation) || isUpdate;
  const isOrder = one.statement.subject.length === 0;
  return isOfTheVerb || takesOne || isOrder || other.statement.isChange ? 1 : undefined;
};

function takesOneValue({ statement, own }: Side, { kind, slot }: Word, isUpdate: boolean): boolean {
  const { relation } = statement;
  if (kind === "number" || kind === "clock") {
    // What one has "at five" is one of many appointments.
    return !MANY_VALUED.has(relation) && (relation !== "have" || slot === "");
  }
  if (isAttribute(statement) || (isUpdate && REPLACEABLE.has(relation))) {
    return true;
  }
  if (TIMES.has(kind)) {
    return DATED.has(relation);
  }
  if (kind === "word") {
    const isQuality = relation === "be" && slot === "";
    const isChoice = relation === "prefer" && own.length === 1;
    return isChoice || (isUpdate && SINGLE_VALUED.has(relation) && !isQuality);
  }
  const isOneOfMany =
    slot === "with" ||
    (relation === "work" && slot === "on") ||
    (HELD_BY_ONE.has(relation) && slot !== "by");
  return SINGLE_VALUED.has(relation) && !isOneOfMany;
}

/** "Works at" and "works for" name an employer, where "works in" names a town. */
function areSameSlot(left: Word, right: Word): boolean {
  const slots = [left.slot, right.slot];
  return left.slot === right.slot || slots.every((slot) => /^(?:at|for|on)$/.test(slot));
}

/** The words of a side that are not its value, given the value's first word. */
function beside(value: Word, { own }: Side): Word[] {
  const isPart = (word: Word): boolean =>
    word.slot === value.slot && (areSameKind(word, value) || word.kind !== "word");
  return own.filter((word) => !isPart(word));
}

/** The same is said of the subject with another value, where there can be only one. */
export const otherValue: Rule = (one, other) => {
  const [value] = one.own;
  if (value === undefined || value.slot === "verb" || beside(value, one).length > 0) {
    return undefined;
  }
  const isFree = isAttribute(one.statement);
  const rival = other.own.find(
    (word) =>
      word.slot !== "verb" && (isFree || areSameKind(word, value)) && areSameSlot(word, value),
  );
  if (rival === undefined || one.statement.isChange || other.statement.isChange) {
    return undefined;
  }
  // A depot that is in a town is based there, but a person may be passing through.
  const isOtherVerb = (word: Word): boolean =>
    word.slot === "verb" && (word.term !== "live" || other.statement.isNamed);
  const extras = beside(rival, other);
  const isNarrower =
    extras.some((word) => narrows(word) || isOtherVerb(word) || word.slot === "for") ||
    (extras.length > 0 && REPLACEABLE.has(other.statement.relation) && !narrows(value));
  const isUpdate = one.statement.isUpdate || other.statement.isUpdate;
  return takesOneValue(one, value, isUpdate) && !isNarrower ? 1 : undefined;
};

/** The same two things, preferred the other way round. */
export const reversal: Rule = (one, other) => {
  const [first, otherFirst] = [one, other].map(({ statement }) => statement.object[0]?.term);
  const isPreference = one.statement.relation === "prefer";
  const hasSameWords = one.own.length + other.own.length === 0;
  return isPreference && hasSameWords && first !== otherFirst ? 1 : undefined;
};
