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

/** No trunk prefix is written so. ISBNs and padded ids are. */
const ZEROS = /^(?:0[ .-]|00[0 .-])/;

/**
 * Checking a candidate against the numbering plans costs as much as scanning a page. Past this
 * many in one text its shape decides, which errs towards finding too much.
 */
const MAX_LOOK_UPS = 500;
const NATIONAL_SHAPE = /^[0(]|^\d{3} \d{3} \d{4}$/;

const SIGNED_AMOUNT = /^\+ ?\d{1,15}\.\d{1,6}$|^\+ ?\d{1,3}(?:[ .]000){2}/;

function plausibleRuns(candidate: string, minDigits: number): string[] {
  return shorterRuns(candidate).filter((run) => {
    const { length } = digitsOf(run);
    return length >= minDigits && length <= MAX_DIGITS;
  });
}

function pickInternational(candidate: string): string | undefined {
  let possible: string | undefined;
  for (const run of plausibleRuns(candidate, MIN_DIGITS)) {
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

function mayBeNational(candidate: string): boolean {
  const { length } = digitsOf(candidate);
  const isGrouped = /[ )-]|\..+\./.test(candidate);
  return isGrouped && length >= MIN_UNCUED_DIGITS && length <= MAX_DIGITS && !ZEROS.test(candidate);
}

/** Finds phone numbers: international ones, those after a cue, and national ones of `countries`. */
export function findPhones(text: string, countries: readonly CountryCode[]): Span[] {
  let lookUps = 0;

  function confirmInternational(candidate: string): string | undefined {
    if (candidate.length < MIN_DIGITS || SIGNED_AMOUNT.test(candidate)) {
      return undefined;
    }
    return lookUps++ < MAX_LOOK_UPS
      ? pickInternational(candidate)
      : plausibleRuns(candidate, MIN_DIGITS)[0];
  }

  function confirmNational(candidate: string, start: number): string | undefined {
    if (candidate.length < MIN_DIGITS) {
      return undefined;
    }
    if (CUE.test(textBefore(text, start))) {
      return plausibleRuns(candidate, MIN_DIGITS)[0];
    }
    if (!mayBeNational(candidate)) {
      return undefined;
    }
    const isPhone =
      lookUps++ < MAX_LOOK_UPS
        ? countries.some((country) => isWrittenAsIn(country, candidate))
        : NATIONAL_SHAPE.test(candidate);
    return isPhone ? candidate : undefined;
  }

  function find(pattern: RegExp, pick: typeof confirmNational): Span[] {
    return findConfirmed(text, pattern, (candidate, start) => {
      const phone = pick(candidate, start);
      return phone === undefined ? undefined : spanOf(start, phone.length);
    });
  }

  return [
    ...find(INTERNATIONAL, confirmInternational),
    ...find(NORTH_AMERICAN, (candidate) => candidate),
    ...find(NATIONAL, confirmNational),
  ];
}
