import { type CountryCode, parsePhoneNumberFromString } from "libphonenumber-js";
import { digitsOf, findConfirmed, type Span, shorterRuns, spanOf, textBefore } from "./spans.js";

/** E.164 allows 15. Below 7 it is an extension or a short code. */
const MIN_DIGITS = 7;
const MAX_DIGITS = 15;

/** With no calling code or cue, shorter numbers are too often amounts or ranges. */
const MIN_UNCUED_DIGITS = 8;

const GROUPS = String.raw`(?:(?:[ .-]|[ .-]?\(|\)[ .-]?)\d{1,12}){0,6}(?![A-Za-z\d])`;
const INTERNATIONAL = new RegExp(String.raw`(?<![A-Za-z\d])\+ ?[1-9]\d{0,14}${GROUPS}`, "g");
const NATIONAL = new RegExp(String.raw`(?<![A-Za-z\d+(]|\d[ .,/-])\(?\d{1,15}(?!\d)${GROUPS}`, "g");

/** These layouts are used for little else, so the number need not be one that is in service. */
const NORTH_AMERICAN =
  /(?<![A-Za-z\d]|\d[.-])(?:1[ .-]?)?(?:\([2-9]\d\d\) ?\d{3}[ .-]|[2-9]\d\d([.-])\d{3}\1)\d{4}(?!\d|[.-]\d)/g;

const CUE =
  /(?<![a-z])(?:(?:tele|cell)?phone|tel|mobile|cell|fax|whatsapp|dial|(?:call|text|ring|reach) (?:me|us|him|her|them)|(?:my|his|her) number)(?:[ _]?(?:number|no))?(?: is| at| on)?[ .:#="']{0,5}$/i;

const SIGNED_DECIMAL = /^\+ ?\d{1,15}\.\d{1,6}$|^\+ ?\d{1,3}(?:[ .]000){2}/;

function plausibleRuns(candidate: string, minDigits: number): string[] {
  return shorterRuns(candidate).filter((run) => {
    const { length } = digitsOf(run);
    return length >= minDigits && length <= MAX_DIGITS;
  });
}

function pickInternational(candidate: string): string | undefined {
  let possible: string | undefined;
  for (const run of SIGNED_DECIMAL.test(candidate) ? [] : plausibleRuns(candidate, MIN_DIGITS)) {
    const number = parsePhoneNumberFromString(run);
    if (number?.isValid()) {
      return run;
    }
    possible ??= number?.isPossible() ? run : undefined;
  }
  return possible;
}

function groupsOf(written: string): string {
  return written.match(/\d+/g)?.join(" ") ?? "";
}

/** A trunk prefix marks a phone number. Without one, it must be grouped as the country does. */
function isWrittenAsIn(country: CountryCode, written: string): boolean {
  const number = parsePhoneNumberFromString(written, country);
  if (number === undefined || !number.isValid()) {
    return false;
  }
  const groups = groupsOf(written);
  const usual = groupsOf(number.formatNational());
  return groups.startsWith("0")
    ? groups.startsWith("00") || digitsOf(groups) === digitsOf(usual)
    : groups === usual;
}

function pickNational(candidate: string, countries: readonly CountryCode[]): string | undefined {
  const isGrouped = /[ )-]|\..+\./.test(candidate);
  const [whole] = isGrouped ? plausibleRuns(candidate, MIN_UNCUED_DIGITS) : [];
  const isPhone = whole === candidate && countries.some((each) => isWrittenAsIn(each, candidate));
  return isPhone ? candidate : undefined;
}

/** Finds phone numbers: international ones, those after a cue, and national ones of `countries`. */
export function findPhones(text: string, countries: readonly CountryCode[]): Span[] {
  const toSpan = (start: number, phone: string | undefined): Span | undefined =>
    phone === undefined ? undefined : spanOf(start, phone.length);
  return [
    ...findConfirmed(text, INTERNATIONAL, (candidate, start) =>
      toSpan(start, pickInternational(candidate)),
    ),
    ...findConfirmed(text, NORTH_AMERICAN, (candidate, start) => toSpan(start, candidate)),
    ...findConfirmed(text, NATIONAL, (candidate, start) => {
      if (candidate.length < MIN_DIGITS) {
        return undefined;
      }
      const phone = CUE.test(textBefore(text, start))
        ? plausibleRuns(candidate, MIN_DIGITS)[0]
        : pickNational(candidate, countries);
      return toSpan(start, phone);
    }),
  ];
}
