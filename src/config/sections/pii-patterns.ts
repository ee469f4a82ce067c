import { isSupportedCountry } from "libphonenumber-js";
import { RE2JS } from "re2js";
import { z } from "zod";

/** The built-in kinds of personal data. Where matches overlap, the earlier kind names the whole. */
export const PII_TYPES = [
  "secret",
  "iban",
  "credit_card",
  "ssn",
  "email",
  "ip_address",
  "phone",
] as const;

export type PiiType = (typeof PII_TYPES)[number];

/** Each pattern is one more pass over every text. */
const MAX_PATTERNS = 32;
const MAX_PATTERN_LENGTH = 1024;
const MAX_REPLACEMENT_LENGTH = 256;

/** The cost of each character grows with the compiled size, which `x{1000}` makes large. */
const MAX_PROGRAM_SIZE = 2000;

function findProblem(pattern: string): string | undefined {
  try {
    const compiled = RE2JS.compile(pattern);
    if (compiled.programSize() > MAX_PROGRAM_SIZE) {
      return "is too large once its repeats are written out";
    }
    return compiled.matches("") ? "matches empty text" : undefined;
  } catch {
    return "is not in RE2 syntax, which has no look-around and no back-references";
  }
}

const customPattern = z
  .strictObject({
    name: z
      .string()
      .regex(/^[A-Za-z][\w-]{0,63}$/, "must be a letter and up to 63 letters, digits, _ or -"),
    pattern: z.string().min(1).max(MAX_PATTERN_LENGTH),
    replacement: z
      .string()
      .max(MAX_REPLACEMENT_LENGTH)
      .regex(/^[^\p{Cc}\p{Cs}]*$/u, "must be printable text")
      .optional(),
  })
  .superRefine(({ name, pattern }, context) => {
    const problem = pattern.length > MAX_PATTERN_LENGTH ? undefined : findProblem(pattern);
    if (problem !== undefined) {
      const message = `of ${JSON.stringify(name)} ${problem}`;
      context.addIssue({ code: "custom", path: ["pattern"], message });
    }
  });

/** The operator's own kinds of personal data. docs/pii.md describes them. */
export const piiPatternsSchema = z.array(customPattern).max(MAX_PATTERNS);

/** Whose national phone numbers are recognised with no calling code and no word such as "phone". */
export const piiCountriesSchema = z.array(
  z
    .string()
    .refine(
      (country) => isSupportedCountry(country),
      "must be a country code in capitals, such as US or GB",
    ),
);

export type PiiPattern = z.output<typeof customPattern>;
