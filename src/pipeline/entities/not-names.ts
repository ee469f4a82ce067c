import { BASE_FORMS, wordSet } from "../terms/english.js";

/** English capitalises these, but they name no one thing that memories could share. */
const NEVER_NAMES = wordSet(`
  january february march april may june july august september october november december
  jan feb mar apr jun jul aug sep sept oct nov dec
  monday tuesday wednesday thursday friday saturday sunday
  mondays tuesdays wednesdays thursdays fridays saturdays sundays
  ok lol omg btw am pm mr mrs ms dr
`);

/** Words that often open a sentence, where their capital means nothing. */
const OPENERS = wordSet(`
  hi hey hello dear bye goodbye thanks thank sorry congrats congratulations cheers welcome
  oh ah aw aww wow whoa woah hmm haha yeah yep yup nope okay sure well right fine
  good great nice cool awesome glad happy best
  today tonight tomorrow yesterday now last next first second third soon still even
  always never often sometimes maybe perhaps however therefore meanwhile instead otherwise
  anyway besides plus since unless despite like one two three several lots
  anyone anything everyone everything someone something nobody nothing
  let go get make take keep use add see look check try ask tell call send meet give put set
  note remember hope love need want sounds looks seems feel think guess gonna gotta
`);

export function isNeverName(word: string): boolean {
  return NEVER_NAMES.has(word);
}

/** Whether a folded word at the start of a sentence is more likely grammar than a name. */
export function isOpener(word: string): boolean {
  return OPENERS.has(word) || BASE_FORMS.has(word) || /^[a-z]{4,}(?:ly|ing|ed)$/.test(word);
}
