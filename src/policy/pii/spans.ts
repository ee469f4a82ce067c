/** A stretch of text, in UTF-16 offsets. `end` is exclusive. */
export interface Span {
  readonly start: number;
  readonly end: number;
}

/** Judges a candidate. Returns the part of the text that is a match, if any is. */
export type Confirm = (candidate: string, start: number) => Span | undefined;

/** The span of `length` characters from `start`. */
export function spanOf(start: number, length: number): Span {
  return { start, end: start + length };
}

/**
 * The confirmed matches of a global pattern. A rejected candidate may overlap a real one, so the
 * search resumes just after its start. That is linear only if the pattern's length is bounded.
 */
export function findConfirmed(text: string, pattern: RegExp, confirm: Confirm): Span[] {
  const spans: Span[] = [];
  pattern.lastIndex = 0;
  for (let match = pattern.exec(text); match !== null; match = pattern.exec(text)) {
    const span = confirm(match[0], match.index);
    if (span !== undefined) {
      spans.push(span);
    }
    pattern.lastIndex = span?.end ?? match.index + 1;
  }
  return spans;
}

/** Enough for a label such as "social security number is". */
const CONTEXT_LENGTH = 48;

/** The few words that lead up to an offset. */
export function textBefore(text: string, offset: number): string {
  return text.slice(Math.max(0, offset - CONTEXT_LENGTH), offset);
}

/** A run of digit groups, then the same without its last group, and so on. */
export function shorterRuns(candidate: string): string[] {
  const ends = [...candidate.matchAll(/\d+/g)].map((group) => group.index + group[0].length);
  return ends.reverse().map((end) => candidate.slice(0, end));
}

/** The digits of a text, with nothing between them. */
export function digitsOf(text: string): string {
  return text.replace(/\D/g, "");
}
