import { outline } from "./outline.js";
import { pack } from "./pack.js";
import { refine } from "./refine.js";
import { type CountTokens, createTokenBudget } from "./token-budget.js";
import { type Chunk, verify } from "./verify.js";

export type { Chunk };

export interface ChunkTextOptions {
  /** "code", "conversation" and "transcript" are known. Anything else is read as Markdown. */
  readonly contentType: string;
  readonly maxTokens: number;
  readonly countTokens: CountTokens;
}

/**
 * Divides a text into passages of at most `maxTokens`, prefix included, at the most natural
 * boundaries that allow it. The chunks are trimmed, in order, and hold every character but spaces.
 * A blank text gives one empty chunk. Only a single character can exceed the limit.
 */
export async function chunkText(text: string, options: ChunkTextOptions): Promise<Chunk[]> {
  const budget = createTokenBudget(options.maxTokens, options.countTokens);
  const trimmed = text.trim();
  const end = text.trimEnd().length;
  const whole = [{ start: end - trimmed.length, end, prefix: "" }];
  if (budget.surelyFits(trimmed)) {
    return whole;
  }
  await budget.learn([trimmed]);
  if (budget.tokensOf(trimmed) <= budget.maxTokens) {
    return whole;
  }
  const pieces = await refine(text, await outline(text, options.contentType), budget);
  return verify(text, await pack(pieces, budget), budget);
}
