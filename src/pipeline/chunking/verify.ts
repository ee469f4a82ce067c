import { forEachPaced } from "./pace.js";
import { cutPiece, type Piece, prefixOf } from "./piece.js";
import type { TokenBudget } from "./token-budget.js";

/** A passage to embed, as `prefix + text.slice(start, end)`. */
export interface Chunk {
  start: number;
  end: number;
  /** "Name: " when the chunk starts inside someone's turn, and otherwise empty. */
  prefix: string;
}

type Group = readonly Piece[];

function toChunk(group: Group): Chunk {
  const [first] = group;
  return {
    start: first?.start ?? 0,
    end: group.at(-1)?.end ?? 0,
    prefix: first ? prefixOf(first) : "",
  };
}

/** Smaller groups that cover the same text, or none when it is one bare character. */
function shrink(text: string, group: Group): Group[] {
  const [piece, second] = group;
  if (piece === undefined || second !== undefined) {
    const middle = Math.ceil(group.length / 2);
    return [group.slice(0, middle), group.slice(middle)];
  }
  const characters = [...text.slice(piece.start, piece.end)];
  if (characters.length === 1) {
    return piece.label === "" ? [] : [[{ ...piece, label: "" }]];
  }
  const middle = characters.slice(0, characters.length / 2).join("").length;
  return [...cutPiece(text, piece, [middle], "character")].map((half) => [half]);
}

/**
 * Counts each chunk as it will be embedded and halves those that overflow, since a tokenizer can
 * need more tokens for a whole than for its parts.
 */
export async function verify(
  text: string,
  packed: readonly Group[],
  budget: TokenBudget,
): Promise<Chunk[]> {
  const chunks: Chunk[] = [];

  function embeddedText(group: Group): string {
    const { prefix, start, end } = toChunk(group);
    return prefix + text.slice(start, end);
  }

  function* doubtfulTexts(groups: readonly Group[]): Generator<string> {
    for (const group of groups) {
      const embedded = embeddedText(group);
      yield budget.surelyFits(embedded) ? "" : embedded;
    }
  }

  let pending = packed;
  while (pending.length > 0) {
    await budget.learn(doubtfulTexts(pending));
    const overflow: Group[] = [];
    await forEachPaced(pending, (group) => {
      const embedded = embeddedText(group);
      const fits = budget.surelyFits(embedded) || budget.tokensOf(embedded) <= budget.maxTokens;
      const smaller = fits ? [] : shrink(text, group);
      overflow.push(...smaller);
      if (smaller.length === 0) {
        chunks.push(toChunk(group));
      }
    });
    pending = overflow;
  }
  return chunks.sort((left, right) => left.start - right.start);
}
