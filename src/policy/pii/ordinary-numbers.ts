import { textBefore } from "./spans.js";

const UUID = /\b[0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12}\b/gi;

const YEAR = String.raw`(?:19|20)\d\d`;
const DAY_OR_MONTH = String.raw`(?:[0-2]?\d|3[01])`;
const DATE = new RegExp(
  String.raw`(?<![\d+]|\d[-./])` +
    `(?:${YEAR}(?:[-./]${DAY_OR_MONTH}){2}|(?:${DAY_OR_MONTH}[-./]){2}${YEAR})` +
    String.raw`(?![-./]?\d)`,
  "g",
);
const TIME = /(?<!\d)[0-2]?\d:[0-5]\d(?::[0-5]\d)?(?!\d)/g;
const PRICE = /[$€£¥₹] ?\d{1,12}(?:[ ,.]\d{3}(?![\d-])){0,5}(?![\d-])/g;

const LABEL =
  "(?:order|ord|invoice|inv|tracking|shipment|parcel|receipt|ticket|booking|confirmation|" +
  "transaction|serial|sku|isbn(?:-1[03])?|imei|timestamp|version|build|commit)";
const LABELLED = new RegExp(
  `(?<![a-z])${LABEL}(?:[ _-]?(?:number|num|no|nr|id|code|reference|ref))?` +
    `(?: is| was)?[ .:#="'_-]{0,5}` +
    String.raw`(?:\d{3,4}(?: \d{1,4}){1,8}(?![\d-])|(?:[a-z]{1,4}-)?\d[\d-]{0,40})`,
  "gi",
);

/** In "the card for this order: …" the number is the card's. */
const PERSONAL_SUBJECT = /\b(?:card|visa|mastercard|amex|phone|call|ssn)\b[^.,;\n\d]*$/i;

function blank(text: string): string {
  return "~".repeat(text.length);
}

/** Blanks out UUIDs, and keeps every offset. */
export function maskUuids(text: string): string {
  return text.replace(UUID, blank);
}

/**
 * Blanks out UUIDs, dates, times, prices and numbers labelled as something harmless, so that no
 * card, phone or social security number is found in them or across them. Offsets stay the same.
 */
export function maskOrdinaryNumbers(text: string): string {
  return maskUuids(text)
    .replace(DATE, blank)
    .replace(TIME, blank)
    .replace(PRICE, blank)
    .replace(LABELLED, (labelled, offset: number) =>
      PERSONAL_SUBJECT.test(textBefore(text, offset)) ? labelled : blank(labelled),
    );
}
