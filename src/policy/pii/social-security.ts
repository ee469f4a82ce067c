import { findConfirmed, type Span, spanOf, textBefore } from "./spans.js";

/** Groups of zeros and the area 666 are never issued. Areas from 900 are taxpayer numbers. */
const CANDIDATE =
  /(?<![A-Za-z\d+]|\d[-.])(?!000|666)\d{3}([-. ]?)(?!00)\d{2}\1(?!0000)\d{4}(?![A-Za-z\d]|[-.]\d)/g;

const CUE = /(?<![a-z])(?:ssn|itin|social[ _]security)(?![a-z])[^\d\n]{0,24}$/i;

/** Finds US social security numbers: with dashes anywhere, and in other forms after a cue. */
export function findSocialSecurityNumbers(text: string): Span[] {
  return findConfirmed(text, CANDIDATE, (candidate, start) =>
    candidate.includes("-") || CUE.test(textBefore(text, start))
      ? spanOf(start, candidate.length)
      : undefined,
  );
}
