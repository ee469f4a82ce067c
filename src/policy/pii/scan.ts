import { isSupportedCountry } from "libphonenumber-js";
import { PII_TYPES, type PiiPattern, type PiiType } from "../../config/sections/pii-patterns.js";
import { findCards } from "./cards.js";
import { compileCustomPattern } from "./custom-patterns.js";
import { findEmails } from "./emails.js";
import { fold } from "./fold.js";
import { findIbans } from "./ibans.js";
import { findIpAddresses } from "./ip-addresses.js";
import { maskOrdinaryNumbers } from "./ordinary-numbers.js";
import { findPhones } from "./phones.js";
import { findSecrets } from "./secrets.js";
import { findSocialSecurityNumbers } from "./social-security.js";
import type { Span } from "./spans.js";

const REPLACEMENTS: Record<PiiType, string> = {
  secret: "[SECRET_REDACTED]",
  iban: "[IBAN_REDACTED]",
  credit_card: "[CC_REDACTED]",
  ssn: "[SSN_REDACTED]",
  email: "[EMAIL_REDACTED]",
  ip_address: "[IP_REDACTED]",
  phone: "[PHONE_REDACTED]",
};

/** Large countries whose national numbers are written in ways that amounts and ids are not. */
const DEFAULT_COUNTRIES = ["US", "GB", "DE", "FR", "AU", "IN", "JP"];

/** Personal data, at its offsets in the text as given. */
export interface PiiMatch extends Span {
  /** One of `PII_TYPES`, or the name of a custom pattern. */
  readonly type: string;
  readonly replacement: string;
}

export interface PiiScannerOptions {
  /** As checked by `piiPatternsSchema`. */
  readonly patterns?: readonly PiiPattern[] | undefined;
  /** As checked by `piiCountriesSchema`. */
  readonly countries?: readonly string[] | undefined;
}

/** Returns matches in order, none overlapping another, in time linear in the text's length. */
export type PiiScanner = (text: string) => PiiMatch[];

interface Finding extends PiiMatch {
  /** Of findings that overlap, the lowest names them all. */
  readonly rank: number;
}

/** Joins what overlaps, so that no part of any match is left in the text. */
function merge(findings: Finding[]): PiiMatch[] {
  const merged: Finding[] = [];
  for (const finding of findings.sort((first, second) => first.start - second.start)) {
    const last = merged.at(-1);
    if (last === undefined || finding.start >= last.end) {
      merged.push(finding);
    } else {
      merged[merged.length - 1] = {
        ...(finding.rank < last.rank ? finding : last),
        start: last.start,
        end: Math.max(last.end, finding.end),
      };
    }
  }
  return merged.map(({ type, start, end, replacement }) => ({ type, start, end, replacement }));
}

/** Creates a scanner of the built-in kinds of personal data and of the operator's own. */
export function createPiiScanner({
  patterns = [],
  countries = DEFAULT_COUNTRIES,
}: PiiScannerOptions = {}): PiiScanner {
  const phoneCountries = [...new Set(countries)].filter((country) => isSupportedCountry(country));
  const custom = patterns.map(({ name, pattern, replacement }) => ({
    type: name,
    replacement: replacement ?? `[${name.toUpperCase()}_REDACTED]`,
    find: compileCustomPattern(pattern),
  }));

  return (original) => {
    const { text, toOriginal } = fold(original);
    const numbers = maskOrdinaryNumbers(text);
    const spans: Record<PiiType, Span[]> = {
      secret: findSecrets(text),
      iban: findIbans(text),
      credit_card: findCards(numbers),
      ssn: findSocialSecurityNumbers(numbers),
      email: findEmails(text),
      ip_address: findIpAddresses(text),
      phone: findPhones(numbers, phoneCountries),
    };
    const kinds = [
      // A pattern may be written for the very characters that folding rewrites.
      ...custom.map(({ find, ...kind }) => ({
        ...kind,
        found: [...find(text).map(toOriginal), ...(text === original ? [] : find(original))],
      })),
      ...PII_TYPES.map((type) => ({
        type,
        replacement: REPLACEMENTS[type],
        found: spans[type].map(toOriginal),
      })),
    ];
    return merge(
      kinds.flatMap(({ type, replacement, found }, rank) =>
        found.map(({ start, end }) => ({ type, start, end, replacement, rank })),
      ),
    );
  };
}
