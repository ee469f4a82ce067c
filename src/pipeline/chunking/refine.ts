import { type Cut, FINER_CUTS } from "./cuts.js";
import { collectPaced } from "./pace.js";
import { cutPiece, type Piece, prefixOf } from "./piece.js";
import type { TokenBudget } from "./token-budget.js";

/** A piece with its size in tokens, and that of the prefix it needs when it starts a chunk. */
export interface SizedPiece extends Piece {
  readonly tokens: number;
  readonly prefixTokens: number;
}

/** A label that takes more of a chunk than this leaves too little room for what was said. */
const MAX_LABEL_SHARE = 0.5;

/** Some tokenizers charge for line breaks and indentation, so a piece is counted with its own. */
const TRAILING_SPACE = /\s{0,12}/y;

function countedText(text: string, piece: Piece): string {
  TRAILING_SPACE.lastIndex = piece.end;
  TRAILING_SPACE.test(text);
  return text.slice(piece.start, TRAILING_SPACE.lastIndex);
}

function* textsToCount(text: string, pieces: readonly Piece[]): Generator<string> {
  for (const piece of pieces) {
    yield countedText(text, piece);
    yield piece.label;
  }
}

function* withSizes(
  text: string,
  pieces: readonly Piece[],
  budget: TokenBudget,
): Generator<SizedPiece> {
  for (const piece of pieces) {
    const { start, end, boundary } = piece;
    const keepsLabel = budget.tokensOf(piece.label) <= budget.maxTokens * MAX_LABEL_SHARE;
    const label = keepsLabel ? piece.label : "";
    const prefixTokens = keepsLabel ? budget.tokensOf(prefixOf(piece)) : 0;
    // Charging for invisible characters too bounds the number of pieces in a chunk.
    const tokens = Math.max(1, budget.tokensOf(countedText(text, piece)));
    yield { start, end, boundary, label, tokens, prefixTokens };
  }
}

async function measure(
  text: string,
  pieces: readonly Piece[],
  budget: TokenBudget,
): Promise<SizedPiece[]> {
  await budget.learn(textsToCount(text, pieces));
  return collectPaced(withSizes(text, pieces, budget));
}

/** Measures pieces, and cuts each one ever finer until its parts fit. One round trip a level. */
export async function refine(
  text: string,
  pieces: readonly Piece[],
  budget: TokenBudget,
): Promise<SizedPiece[]> {
  const fits = (piece: SizedPiece): boolean =>
    piece.prefixTokens + piece.tokens <= budget.maxTokens;

  function* cutOversized(sized: readonly SizedPiece[], cut: Cut): Generator<Piece> {
    for (const piece of sized) {
      if (fits(piece)) {
        yield piece;
      } else {
        const offsets = cut.offsetsIn(text.slice(piece.start, piece.end));
        yield* cutPiece(text, piece, offsets, cut.boundary);
      }
    }
  }

  let sized = await measure(text, pieces, budget);
  for (const cut of FINER_CUTS) {
    if (sized.every(fits)) {
      break;
    }
    sized = await measure(text, await collectPaced(cutOversized(sized, cut)), budget);
  }
  return sized;
}
