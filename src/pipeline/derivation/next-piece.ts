import { truncateToTokens } from "../../text/token-estimate.js";

/** Where a piece may end, best first: a paragraph, a line, a sentence, a word. */
const BREAKS = [/\n\s*\n/g, /\n/g, /[.!?]\s|[。！？]/g, /\s/g];

/** The start of a text that fits `maxTokens`, ending at the best break in its second half. */
export function nextPiece(text: string, maxTokens: number): string {
  const longest = truncateToTokens(text, maxTokens);
  if (longest.length === text.length) {
    return text;
  }
  for (const pattern of BREAKS) {
    const last = [...longest.matchAll(pattern)].at(-1);
    if (last !== undefined && last.index >= longest.length / 2) {
      return longest.slice(0, last.index + last[0].length);
    }
  }
  return longest;
}
