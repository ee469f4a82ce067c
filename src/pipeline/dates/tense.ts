export type Tense = "past" | "future" | "unknown";

/** A verb further from a date than this belongs to another clause. */
const REACH = 80;

const FUTURE = "will|won't|\\w+['’]ll|going to|gonna|plan(?:s|ning)?|due|upcoming|scheduled";
const PAST =
  "\\w{2,}[a-df-z]ed|was|were|had|did|since|went|came|got|took|made|met|saw|left|began|bought|sold|won|lost|gave|ran|broke|fell";
/** A present verb ends the reach of a past one, and "for" or "by" point a past verb at a later date. */
const NEUTRAL = "is|are|am|for|by|until";
const CUE = new RegExp(`\\b(?:(${FUTURE})|(${PAST})|${NEUTRAL})\\b`, "gi");
const SENTENCE_END = /[.!?]\s|\n/;

/** The tense of the English words around a stretch of text: the nearest cue before it, or else after. */
export function tenseAt(text: string, start: number, end: number): Tense {
  const before =
    text
      .slice(Math.max(0, start - REACH), start)
      .split(SENTENCE_END)
      .at(-1) ?? "";
  const after = text.slice(end, end + REACH).split(SENTENCE_END)[0] ?? "";
  const cue = [...before.matchAll(CUE)].at(-1) ?? [...after.matchAll(CUE)][0];
  if (cue?.[1] !== undefined) {
    return "future";
  }
  return cue?.[2] === undefined ? "unknown" : "past";
}
