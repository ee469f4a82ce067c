import { holds } from "../contrast.js";
import { LOCATING, MANY_VALUED, MOVES, meanings, REPLACEABLE } from "../relations.js";
import type { Statement } from "../statements.js";
import type { Word } from "../words.js";
import { areSameKind, isAttribute, narrows, type Rule } from "./rule.js";

const SWITCHES = meanings("switch change migrate upgrade downgrade");

/** A change agrees with what it replaces in having such a value, and in the verb that it implies. */
const IMPLIED_AGREEMENT = 2;

/** With more words than this of its own, a statement may have its number for another reason. */
const MAX_OTHER_WORDS = 3;

function canChange(change: Statement, state: Statement, value: Word, old: Word): boolean {
  if (state.isChange) {
    const isAgain = state.relation === change.relation && value.slot === "to";
    return old.slot === value.slot && (isAgain || narrows(value));
  }
  if (narrows(value)) {
    return !MANY_VALUED.has(state.relation);
  }
  if (change.relation === "join") {
    return state.relation === "work" && /^(?:at|for)$/.test(old.slot) && old.kind === "name";
  }
  const isPlace = LOCATING.has(state.relation) && /^(?:in|at|on)$/.test(old.slot);
  if (MOVES.has(change.relation) && (isPlace || !SWITCHES.has(change.relation))) {
    return isPlace;
  }
  const isNaming = state.relation === "name";
  const isBeing = state.relation === "be" && (old.kind !== "word" || isAttribute(state));
  const isUsing = REPLACEABLE.has(state.relation) || state.relation === "prefer";
  return isNaming || (isBeing && old.slot !== "in") || (isUsing && SWITCHES.has(change.relation));
}

/** One announces a new value, and the other has the one that it left, or another of its kind. */
export const replacement: Rule = ({ statement: change, own }, other) => {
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
    return IMPLIED_AGREEMENT;
  }
  const [fresh] = news;
  const old = fresh && olds.find((word) => isAttribute(state) || areSameKind(word, fresh));
  if (fresh === undefined || old === undefined || !canChange(change, state, fresh, old)) {
    return undefined;
  }
  // A switch may be of anything, so it is left to the texts' likeness to show that it is of this.
  const isLoose =
    SWITCHES.has(change.relation) && !narrows(fresh) && !/^(?:be|host)$/.test(state.relation);
  const isAboutMore = narrows(fresh) && fresh.kind === "number" && olds.length > MAX_OTHER_WORDS;
  return isLoose || isAboutMore ? 0 : IMPLIED_AGREEMENT;
};
