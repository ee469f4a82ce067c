import type { Span } from "./spans.js";

const FULL_WIDTH = /[\uff01-\uff5e]/g;
const FULL_WIDTH_OFFSET = 0xfee0;
const SPACES = /[\u00a0\u2000-\u200a\u202f\u205f\u3000]/g;
const HYPHENS = /[\u2010-\u2013\u2212]/g;

/** Arabic, Persian and Devanagari digits. */
const OTHER_DIGITS = /[\u0660-\u0669\u06f0-\u06f9\u0966-\u096f]/g;
const ZEROS = [0x966, 0x6f0, 0x660];

/** Soft hyphens, zero-width characters and direction marks, which come along with pasted text. */
const INVISIBLE = /[\u00ad\u200b-\u200f\u202a-\u202e\u2060\u2066-\u2069\ufeff]/g;

export interface FoldedText {
  readonly text: string;
  /** Where a span of the folded text, which must not be empty, lies in the original. */
  toOriginal(span: Span): Span;
}

function toAsciiDigit(digit: string): string {
  const code = digit.charCodeAt(0);
  return String(code - (ZEROS.find((zero) => zero <= code) ?? code));
}

function visibleOffsets(text: string): number[] {
  const hidden = new Set(Array.from(text.matchAll(INVISIBLE), (match) => match.index));
  return Array.from({ length: text.length }, (_, offset) => offset).filter(
    (offset) => !hidden.has(offset),
  );
}

/** Rewrites look-alikes as ASCII and drops invisible characters, so that neither hides a match. */
export function fold(original: string): FoldedText {
  const text = original
    .replace(FULL_WIDTH, (wide) => String.fromCharCode(wide.charCodeAt(0) - FULL_WIDTH_OFFSET))
    .replace(OTHER_DIGITS, toAsciiDigit)
    .replace(SPACES, " ")
    .replace(HYPHENS, "-")
    .replace(INVISIBLE, "");
  if (text.length === original.length) {
    return { text, toOriginal: (span) => span };
  }
  const offsets = visibleOffsets(original);
  return {
    text,
    toOriginal: ({ start, end }) => ({
      start: offsets[start] ?? start,
      end: (offsets[end - 1] ?? end) + 1,
    }),
  };
}
