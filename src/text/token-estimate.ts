/**
 * Costs in tokens, set above what common BPE and WordPiece vocabularies need for ordinary text, so
 * that what fits by this estimate fits a real window too.
 */
const COST = { asciiLetter: 0.28, space: 0.1, digitOrSymbol: 0.75, twoBytes: 0.7, wider: 1.5 };

function costOf(codeUnit: number): number {
  if (codeUnit >= 0x800) {
    return COST.wider;
  }
  if (codeUnit >= 0x80) {
    return COST.twoBytes;
  }
  if (codeUnit === 0x20) {
    return COST.space;
  }
  const lowerCase = codeUnit | 0x20;
  return lowerCase >= 0x61 && lowerCase <= 0x7a ? COST.asciiLetter : COST.digitOrSymbol;
}

/** Estimates a text's tokens without knowing the model. It errs on the high side. */
export function estimateTokens(text: string): number {
  let tokens = 0;
  for (let index = 0; index < text.length; index++) {
    tokens += costOf(text.charCodeAt(index));
  }
  return Math.ceil(tokens);
}

/** The longest start of `text` that is estimated at `maxTokens` or fewer. It splits no character. */
export function truncateToTokens(text: string, maxTokens: number): string {
  let tokens = 0;
  for (let index = 0; index < text.length; index++) {
    tokens += costOf(text.charCodeAt(index));
    if (tokens > maxTokens) {
      const start = text.slice(0, index);
      return start.isWellFormed() ? start : start.slice(0, -1);
    }
  }
  return text;
}
