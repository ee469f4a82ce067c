import { fold } from "../terms/analyze.js";
import { wordSet } from "../terms/english.js";
import { meaningOf } from "./relations.js";

/** Only values of one kind can replace each other: a town does not contradict its country. */
export type Kind = "number" | "clock" | "weekday" | "month" | "country" | "name" | "word";

/** A word that carries part of a statement's meaning. */
export interface Word {
  readonly term: string;
  readonly kind: Kind;
  /** The last preposition before it, or empty. */
  readonly slot: string;
}

const WEEKDAY = /^((?:mon|tues|wednes|thurs|fri|satur|sun)day)s?$/;
const MONTHS = wordSet(
  "january february march april may june july august september october november december",
);
const UNITS = [
  ...wordSet(`
    zero one two three four five six seven eight nine ten eleven twelve thirteen fourteen fifteen
    sixteen seventeen eighteen nineteen
  `),
];
const TENS = [...wordSet("twenty thirty forty fifty sixty seventy eighty ninety")];
const ORDINALS = [...wordSet("first second third fourth fifth sixth seventh eighth ninth tenth")];
const NUMBER_WORDS: ReadonlyMap<string, number> = new Map([
  ...UNITS.map((word, index) => [word, index] as const),
  ...ORDINALS.map((word, index) => [word, index + 1] as const),
  ...TENS.flatMap((tens, index) =>
    UNITS.slice(0, 10).map(
      (unit, units) => [units === 0 ? tens : `${tens}-${unit}`, 20 + 10 * index + units] as const,
    ),
  ),
]);
const CLOCK = /^(\d{1,2})(?::(\d\d)([ap]m)?|([ap]m))$/;
const FIGURE = /^(\d[\d,]*(?:\.\d+)?)(k|st|nd|rd|th)?$/;

function listCountries(): ReadonlySet<string> {
  const names = new Intl.DisplayNames("en", { type: "region", fallback: "none" });
  const letters = [..."ABCDEFGHIJKLMNOPQRSTUVWXYZ"];
  const codes = letters.flatMap((first) => letters.map((second) => first + second));
  const others = wordSet("england scotland wales uk usa europe asia africa america");
  return new Set([...codes.flatMap((code) => names.of(code) ?? []).map(fold), ...others]);
}

const COUNTRIES = listCountries();

function readFigures(folded: string): Omit<Word, "slot"> {
  const [, hour, minutes = "00"] = CLOCK.exec(folded) ?? [];
  if (hour !== undefined) {
    // On a twelve-hour dial, so that "3", "3pm" and "15:00" agree.
    const dial = Number(hour) % 12 || 12;
    return { term: minutes === "00" ? `${dial}` : `${dial}:${minutes}`, kind: "clock" };
  }
  const [, digits, suffix] = FIGURE.exec(folded) ?? [];
  const value = Number(digits?.replaceAll(",", "")) * (suffix === "k" ? 1000 : 1);
  const isPlain = digits !== undefined && Number.isSafeInteger(Math.trunc(value));
  return { term: isPlain && !/\.\d+0$/.test(digits) ? String(value) : folded, kind: "number" };
}

/** Reads one word. A capital marks a name, unless the word opens its clause. */
export function readWord(written: string, slot: string, isFirst: boolean): Word {
  const folded = fold(written).replace(/'s$/, "");
  if (/\d/.test(folded)) {
    return { ...readFigures(folded), slot };
  }
  const number = NUMBER_WORDS.get(folded);
  if (number !== undefined) {
    return { term: String(number), kind: "number", slot };
  }
  const weekday = WEEKDAY.exec(folded)?.[1];
  if (weekday !== undefined) {
    return { term: weekday, kind: "weekday", slot };
  }
  if (/[./@_]/.test(folded)) {
    return { term: folded, kind: "name", slot };
  }
  const term = folded.includes("-") ? folded : meaningOf(folded);
  if (MONTHS.has(folded)) {
    return { term, kind: "month", slot };
  }
  if (!/\p{Lu}/u.test(isFirst ? written.slice(1) : written)) {
    return { term, kind: "word", slot };
  }
  return { term, kind: COUNTRIES.has(folded) ? "country" : "name", slot };
}
