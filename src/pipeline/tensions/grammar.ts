import { wordSet } from "../terms/english.js";

/* The small words of English by which a sentence is taken apart. */

export const COPULAS = wordSet("am is are was were be been being");

export const AUXILIARIES = wordSet(
  "am is are was were be been being do does did has have had will shall can must should",
);

export const PAST_AUXILIARIES = wordSet("was were did had");

export const ARTICLES = wordSet("a an the");

export const POSSESSIVES = wordSet("my our your his her its their");

export const PREPOSITIONS = wordSet(`
  in on at to for from by with without about into of as over under near after before until since
  during per
`);

export const NEGATIONS = wordSet("not no never nobody none");

/** A subject that stands for something said elsewhere. Two of them need not be the same thing. */
export const VAGUE_SUBJECTS = wordSet(`
  it he she they that this these those there here his her its their what which who how why where
  some someone something everything everyone nothing things one
`);

/** A clause with one of these supposes, wishes or reports, and does not state. */
export const HEDGES = wordSet(`
  if unless whether when whenever might could would maybe perhaps probably hope hopes hoping wish
  wishes want wants wanted considering thinking imagine suppose sometimes
  wonder claims or
`);

/** These announce one more value beside those that are known. */
export const ADDITIVES = wordSet("also another too additionally second");

/** These say that a value has taken another's place. */
export const PRESENT_MARKERS = wordSet("now nowadays instead");

/** These tie a statement to the day on which it was said. */
export const OCCASION_MARKERS = wordSet("today tonight yesterday tomorrow ago");

/** Words that add nothing to what is claimed. */
export const FILLERS = wordSet(`
  really actually honestly still just very quite so pretty totally absolutely definitely always
  usually already finally recently officially anymore longer any more again only please well oh yes
  yeah ok okay btw anyway sadly unfortunately and every each all this that these those new up down
  back fine got currently
`);
