import { maskUuids } from "./ordinary-numbers.js";
import { findConfirmed, type Span, spanOf } from "./spans.js";

const CANDIDATE = /(?<![a-z\d])[a-z]{2}\d{2}(?:[ -]?[a-z\d]){11,30}/gi;

/** Each country's IBANs have one length, which tells where one ends and the next word begins. */
const COUNTRIES_BY_LENGTH = {
  15: "NO",
  16: "BE",
  18: "DK FI FK FO GL NL SD",
  19: "MK SI",
  20: "AT BA EE KZ LT LU MN XK",
  21: "CH HR LI LV",
  22: "BG BH CR DE GB GE IE ME RS VA",
  23: "AE GI IL IQ OM SO TL",
  24: "AD CZ ES MD PK RO SA SE SK TN VG",
  25: "LY PT ST",
  26: "IS TR",
  27: "BI DJ FR GR IT MC MR SM",
  28: "AL AZ BY CY DO GT HN HU LB NI PL SV",
  29: "BR EG PS QA UA",
  30: "JO KW MU YE",
  31: "MT SC",
  32: "LC",
  33: "RU",
};

const SHAPES = new Map(
  Object.entries(COUNTRIES_BY_LENGTH).flatMap(([length, countries]) => {
    const shape = new RegExp(String.raw`^(?:[ -]?[a-z\d]){${length}}(?![a-z\d])`, "i");
    return countries.split(" ").map((country) => [country, shape] as const);
  }),
);

/** The check of ISO 13616, in which letters count from A = 10. */
function passesMod97(written: string): boolean {
  const compact = written.replace(/[ -]/g, "");
  let remainder = 0;
  for (const character of `${compact.slice(4)}${compact.slice(0, 4)}`) {
    const value = Number.parseInt(character, 36);
    remainder = (remainder * (value > 9 ? 100 : 10) + value) % 97;
  }
  return remainder === 1;
}

/** Finds international bank account numbers. */
export function findIbans(text: string): Span[] {
  // One UUID in a few thousand holds a country, its length and a valid check by chance.
  return findConfirmed(maskUuids(text), CANDIDATE, (candidate, start) => {
    const iban = SHAPES.get(candidate.slice(0, 2).toUpperCase())?.exec(candidate)?.[0];
    return iban !== undefined && passesMod97(iban) ? spanOf(start, iban.length) : undefined;
  });
}
