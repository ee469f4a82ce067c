import { forEachPaced } from "./pace.js";

/** Counts each text's tokens. */
export type CountTokens = (texts: readonly string[]) => Promise<number[]>;

/**
 * Ordinary text has about five characters a token. A tokenizer may read any amount of gibberish as
 * one unknown token, and this keeps such a chunk short enough to show as a passage.
 */
const MAX_LENGTH_PER_TOKEN = 16;

/** How large a chunk may be, and the token counts learnt so far for one text. */
export interface TokenBudget {
  readonly maxTokens: number;
  /** In UTF-16 code units. */
  readonly maxLength: number;
  /** Counts, in at most one round trip, the texts that are new and not plainly too long. */
  learn(texts: Iterable<string>): Promise<void>;
  /** The count of a text given to `learn`. One that is too long to count has infinitely many. */
  tokensOf(text: string): number;
  /** Whether a text fits whatever the tokenizer, since a token stands for at least one byte. */
  surelyFits(text: string): boolean;
}

/** Creates the budget for chunking one text. */
export function createTokenBudget(maxTokens: number, countTokens: CountTokens): TokenBudget {
  const maxLength = maxTokens * MAX_LENGTH_PER_TOKEN;
  const known = new Map([["", 0]]);

  async function learn(texts: Iterable<string>): Promise<void> {
    const unknown = new Set<string>();
    await forEachPaced(texts, (text) => {
      if (text.length <= maxLength && !known.has(text)) {
        unknown.add(text);
      }
    });
    if (unknown.size === 0) {
      return;
    }
    const batch = [...unknown];
    const counts = await countTokens(batch);
    await forEachPaced(batch.entries(), ([index, text]) => {
      const count = counts[index];
      if (count === undefined || !Number.isFinite(count)) {
        throw new Error(`the tokenizer gave no count for text ${index + 1} of ${batch.length}`);
      }
      known.set(text, count);
    });
  }

  return {
    maxTokens,
    maxLength,
    learn,
    tokensOf: (text) => known.get(text) ?? Number.POSITIVE_INFINITY,
    surelyFits: (text) => text.length <= maxTokens && Buffer.byteLength(text) <= maxTokens,
  };
}
