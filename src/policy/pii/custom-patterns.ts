import { RE2JS } from "re2js";
import type { Span } from "./spans.js";

/*
 * One RE2 search is linear, but finding every match is not: `a.*b|a` reads to the end of the text
 * for each `a`. So only the first searches see all of the text, and later ones see a window.
 */
const WHOLE_TEXT_SEARCHES = 16;

/** The longest match that a window is sure to hold. */
const WINDOW_OVERLAP = 256;
const WINDOW_LENGTH = 2 * WINDOW_OVERLAP;

/** Compiles a pattern in RE2 syntax into a function that finds its matches in linear time. */
export function compileCustomPattern(pattern: string): (text: string) => Span[] {
  const compiled = RE2JS.compile(pattern);

  function search(text: string, from: number, until: number): Span | undefined {
    // The character before stays in view, for `\b` and `^`.
    const offset = Math.max(0, from - 1);
    const matcher = compiled.matcher(text.slice(offset, until));
    return matcher.find(from - offset)
      ? { start: offset + matcher.start(), end: offset + matcher.end() }
      : undefined;
  }

  return (text) => {
    const spans: Span[] = [];
    let from = 0;
    for (let searches = 0; from < text.length; searches++) {
      const reach = searches < WHOLE_TEXT_SEARCHES ? text.length : WINDOW_LENGTH;
      const until = toBoundary(text, from + reach);
      // A match that starts later may be cut short, and is left to the next window.
      const settled = until >= text.length ? text.length : until - WINDOW_OVERLAP;
      const span = search(text, from, until);
      if (span === undefined || span.start >= settled) {
        from = toBoundary(text, settled);
      } else if (span.end === span.start) {
        from = toBoundary(text, span.end + 1);
      } else {
        spans.push(span);
        from = span.end;
      }
    }
    return spans;
  };
}

/** Steps out of the middle of a surrogate pair. */
function toBoundary(text: string, offset: number): number {
  return (text.codePointAt(offset - 1) ?? 0) > 0xffff ? offset + 1 : offset;
}
