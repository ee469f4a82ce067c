import { digitsOf, findConfirmed, type Span, shorterRuns, spanOf } from "./spans.js";

/** Plain, or in groups that start with four digits. Not within a word or a decimal fraction. */
const CANDIDATE =
  /(?<![A-Za-z\d]|\d\.)[2-6]\d{3}(?:\d{9,15}|(?:(?:[ .-]| - | {2})\d{3,8}){2,4})(?![A-Za-z\d])/g;

/** The prefixes and lengths that each network issues. */
const NETWORKS = {
  visa: /^4(?:\d{12}|\d{15}|\d{18})$/,
  mastercard: /^(?:5[1-5]\d\d|222[1-9]|22[3-9]\d|2[3-6]\d\d|27[01]\d|2720)\d{12}$/,
  americanExpress: /^3[47]\d{13}$/,
  dinersClub: /^3(?:0[0-5]|[689]\d)\d{11,13}$/,
  discover: /^(?:6011|64[4-9]\d|65\d\d)\d{12,15}$/,
  jcb: /^35(?:2[89]|[3-8]\d)\d{12,15}$/,
  unionPay: /^62\d{14,17}$/,
  maestro: /^(?:5018|5020|5038|5893|6304|6759|676[1-3])\d{12,15}$/,
  mir: /^220[0-4]\d{12,15}$/,
  ruPay: /^(?:60\d|508)\d{13}$/,
};

const ISSUED = Object.values(NETWORKS);

function passesLuhn(digits: string): boolean {
  let sum = 0;
  for (let place = 0; place < digits.length; place++) {
    const value = Number(digits.at(-1 - place)) * (place % 2 === 0 ? 1 : 2);
    sum += value > 9 ? value - 9 : value;
  }
  return sum % 10 === 0;
}

function isCardNumber(written: string): boolean {
  const digits = digitsOf(written);
  return ISSUED.some((network) => network.test(digits)) && passesLuhn(digits);
}

/** Finds payment card numbers, even with a year or security code right beside them. */
export function findCards(text: string): Span[] {
  const spans: Span[] = [];
  // Nothing is confirmed, so that every group is tried as a start: a number before a card can
  // pass the check together with the card's first groups, and would leave its last one behind.
  findConfirmed(text, CANDIDATE, (candidate, start) => {
    const card = shorterRuns(candidate).find(isCardNumber);
    if (card !== undefined) {
      spans.push(spanOf(start, card.length));
    }
    return undefined;
  });
  return spans;
}
