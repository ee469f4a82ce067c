import { analyze } from "../terms/analyze.js";
import { STOP_WORDS } from "../terms/english.js";
import { areRivals, findConflict, readClaims } from "./find-conflict.js";

/** Of the shorter text's terms. More than a subject's worth, in a sentence of a few words. */
const MIN_SHARED = 0.6;

function differInLittle(left: string, right: string): boolean {
  const termsOf = (text: string): Set<string> =>
    new Set(analyze(text).filter((term) => !STOP_WORDS.has(term)));
  const [one, other] = [termsOf(left), termsOf(right)];
  const shared = [...one].filter((term) => other.has(term)).length;
  const isSame = shared === one.size && shared === other.size;
  return !isSame && shared > 0 && shared >= MIN_SHARED * Math.min(one.size, other.size);
}

/**
 * Whether two texts can be statements of the same thing with different values. This is a guard on
 * another judge's claim, and wider than a tension: "sells rye" and "sells wheat" pass, where "sells
 * rye" and "owns a van" do not. Texts that cannot be read as English must share most of their words.
 */
export function canConflict(left: string, right: string): boolean {
  const [ones, others] = [readClaims(left), readClaims(right)];
  if (ones.length === 0 || others.length === 0) {
    return differInLittle(left, right);
  }
  return (
    findConflict(ones, others) !== undefined ||
    ones.some((one) => others.some((other) => areRivals(one, other)))
  );
}
