import { areAlternatives } from "./alternatives.js";
import { holds, type Side } from "./contrast.js";
import {
  ATTRIBUTES,
  LOCATING,
  MANY_VALUED,
  meanings,
  REPLACEABLE,
  SINGLE_VALUED,
} from "./relations.js";
import type { Statement } from "./statements.js";
import type { Kind, Word } from "./words.js";

/*
 * Each rule is given two statements about one subject, in both orders. If they conflict, it says
 * how much they agree in other respects than those that their shared words show.
 */
export type Rule = (one: Side, other: Side) => number | undefined;

const TIMES: ReadonlySet<Kind> = new Set(["clock", "weekday", "month"]);
const MOVES = meanings("move transfer");
const SWITCHES = meanings("switch change migrate upgrade downgrade");

/** After these, a time says since when a value holds, and does not narrow the claim. */
const SINCE = /^(?:from|since)$/;

function narrows({ kind, slot }: Word): boolean {
  return (TIMES.has(kind) || kind === "number") && !SINCE.test(slot);
}

function isAttribute({ subject, relation, isChange }: Statement): boolean {
  return (relation === "be" || isChange) && subject.some(({ term }) => ATTRIBUTES.has(term));
}

/** One denies all that it names, and the other says at least that. */
const denial: Rule = ({ statement: denier, own }, { statement: other, own: otherOwn }) => {
  if (!denier.isNegated || other.isNegated || (other.isEvent && !denier.isEvent)) {
    return undefined;
  }
  const isMoveThere = other.isChange && MOVES.has(other.relation) && LOCATING.has(denier.relation);
  const unmatched = own.filter(({ slot }) => !(isMoveThere && slot === "verb") && slot !== "since");
  const isOtherOccasion = other.isEvent && otherOwn.length > 0;
  const saysSomething = denier.object.length > 0 || other.object.length <= 2;
  const isSameVerb = isMoveThere || !otherOwn.some(({ slot }) => slot === "verb");
  return unmatched.length === 0 && !isOtherOccasion && saysSomething && isSameVerb ? 1 : undefined;
};

/** They differ in a pair of words that rule each other out, and in nothing that matters. */
const opposition: Rule = (one, other) => {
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

function takesOneValue(statement: Statement, kind: Kind, isUpdate: boolean): boolean {
  const { relation } = statement;
  if (kind === "number" || kind === "clock") {
    return !MANY_VALUED.has(relation);
  }
  if (isAttribute(statement) || (isUpdate && REPLACEABLE.has(relation))) {
    return true;
  }
  if (kind === "word") {
    return relation === "prefer" || (isUpdate && SINGLE_VALUED.has(relation));
  }
  return SINGLE_VALUED.has(relation);
}

function areSameKind(left: Word, right: Word): boolean {
  const isFigure = ({ kind }: Word): boolean => kind === "number" || kind === "clock";
  return left.kind === right.kind || (isFigure(left) && isFigure(right));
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
const otherValue: Rule = (one, other) => {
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
  const isPlaced = (word: Word): boolean => word.slot === "verb" && word.term !== "locat";
  const isNarrower = beside(rival, other).some((word) => narrows(word) || isPlaced(word));
  const isUpdate = one.statement.isUpdate || other.statement.isUpdate;
  const isQuality = value.kind === "word" && one.statement.relation === "be" && !isFree;
  const isSingle = takesOneValue(one.statement, value.kind, isUpdate);
  return isSingle && !isNarrower && !isQuality ? 1 : undefined;
};

function canChange(change: Statement, state: Statement, value: Word, old: Word): boolean {
  if (state.isChange) {
    return old.slot === value.slot && (state.relation === change.relation || narrows(value));
  }
  if (narrows(value)) {
    return !MANY_VALUED.has(state.relation);
  }
  if (change.relation === "join") {
    return state.relation === "work" && /^(?:at|for)$/.test(old.slot) && old.kind === "name";
  }
  if (MOVES.has(change.relation)) {
    const isPlace = /^(?:in|at|on)$/.test(old.slot);
    return LOCATING.has(state.relation) && isPlace;
  }
  const isNaming = state.relation === "name";
  const isBeing = state.relation === "be" && (old.kind !== "word" || isAttribute(state));
  const isUsing = REPLACEABLE.has(state.relation) || state.relation === "prefer";
  return isNaming || (isBeing && old.slot !== "in") || (isUsing && SWITCHES.has(change.relation));
}

/** One announces a new value, and the other has the one that it left, or another of its kind. */
const replacement: Rule = ({ statement: change, own }, other) => {
  const state = other.statement;
  const value = change.object.find(({ slot }) => slot !== "from");
  const news = own.filter(({ slot }) => slot === value?.slot);
  if (!change.isChange || news.length === 0) {
    return undefined;
  }
  const olds = other.own.filter(({ slot }) => slot !== "verb");
  const former = change.object.filter(({ slot }) => slot === "from");
  const isHistory = state.relation === "born" || olds.some(({ slot }) => slot === "from");
  if (!isHistory && former.some((word) => holds(olds, word))) {
    return 2;
  }
  const [fresh] = news;
  const old = fresh && olds.find((word) => isAttribute(state) || areSameKind(word, fresh));
  if (fresh === undefined || old === undefined || !canChange(change, state, fresh, old)) {
    return undefined;
  }
  // A switch may be of anything, so it is left to the texts' likeness to show that it is of this.
  const isLoose = SWITCHES.has(change.relation) && !narrows(fresh) && state.relation !== "be";
  const isAboutMore = narrows(fresh) && fresh.kind === "number" && olds.length > 3;
  return isLoose || isAboutMore ? 0 : 2;
};

/** The rules for any two statements. */
export const DENIAL_RULES: readonly Rule[] = [denial];

/** The rules for two that both affirm a lasting state. */
export const STATE_RULES: readonly Rule[] = [opposition, otherValue, replacement];
