import { termsOfWord } from "../terms/analyze.js";

/* What English verbs say of the values that they take. All are kept as search terms are. */

function termOf(word: string): string {
  return termsOfWord(word)[0] ?? word;
}

/** In each group, the first word stands for the others. */
const SYNONYM_GROUPS = `
  live reside locate base situate headquarter; cost price; like love enjoy adore; dislike hate detest; start begin; end finish;
  leave depart; have own; name call; allow permit; work employ;
  forbid forbidden ban prohibit; favourite favorite; colour color; require need; move relocate; grey gray
`;

const SYNONYMS: ReadonlyMap<string, string> = new Map(
  SYNONYM_GROUPS.split(";").flatMap((group) => {
    const [first = "", ...others] = group.trim().split(/\s+/).map(termOf);
    return others.map((other) => [other, first] as const);
  }),
);

/** One term for all the forms and common synonyms of a word. */
export function meaningOf(word: string): string {
  const term = termOf(word);
  return SYNONYMS.get(term) ?? term;
}

export function meanings(words: string): ReadonlySet<string> {
  return new Set(words.trim().split(/\s+/).map(meaningOf));
}

/** The subject has one such place, time or name at once: one lives in one town. */
export const SINGLE_VALUED = meanings(`
  be live work name marry engage report manage lead head belong due schedule start end leave
  arrive expire renew open close born founded host store keep hold assign set cost prefer default
  happen land retire paint
`);

/** The subject does these on one day, where it may work or be open on several. */
export const DATED = meanings(`
  be due schedule start end leave arrive expire renew born founded hold set happen land retire
`);

/** Several values are possible, but "now" or a switch says that one has replaced another. */
export const REPLACEABLE = meanings(`
  use drive run study attend bank ride take drink write teach play deploy wear pay meet go date
`);

/** Another value is one more, even if it is a number. */
export const MANY_VALUED = meanings(`
  sell support offer accept like dislike know speak stock include contain visit serve cover read
  watch buy collect stop ship mention see make fix handle
`);

/** These say where something is, which a move changes. */
export const LOCATING = meanings("be live host store keep hold move run");

/** These happen once, so two accounts of them are of the same event. */
export const ONCE_ONLY = meanings("born founded built established died graduated scheduled");

/** One person does these to a thing at a time. */
export const HELD_BY_ONE = meanings("manage lead head chair run captain direct");

/** With "to", these give the new value of something. */
export const CHANGES = meanings(`
  move transfer switch change rename reschedule postpone push delay raise increase rise rose drop
  lower reduce cut decrease fall grow upgrade downgrade migrate promote extend shorten update bump
  become join
`);

/** The changes that are of place. */
export const MOVES = meanings("move transfer migrate");

/** These deny what follows them. */
export const ENDINGS = meanings("stop quit cease");

/** In the past, each of these denies another verb: who sold a car does not have it. */
export const UNDOINGS: ReadonlyMap<string, string> = new Map([
  ["sold", "have"],
  ["left", "work"],
  ["resigned", "work"],
  ["quit", "work"],
]);

/** Verbs that cannot be told from nouns by their place alone. */
export const KNOWN_VERBS: ReadonlySet<string> = new Set([
  ...SINGLE_VALUED,
  ...REPLACEABLE,
  ...MANY_VALUED,
  ...CHANGES,
  ...ENDINGS,
  ...HELD_BY_ONE,
  ...meanings("have eat allow require weigh last listen send reply charge earn seat smoke get"),
]);

/** A subject with one of these has one value, whatever kind of word that is. */
export const ATTRIBUTES = meanings(`
  favourite preferred default name nickname password passphrase username title job role status
  address email theme language currency format major goal priority main primary current
  hometown timezone branch method owner codename
`);
