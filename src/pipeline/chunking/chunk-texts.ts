import { type Chunk, type ChunkTextOptions, chunkText } from "./chunk-text.js";
import { type CountTokens, createTokenBudget } from "./token-budget.js";

export interface TypedText {
  readonly text: string;
  readonly contentType: string;
}

/** Chunks each text. Most fit whole, and one round trip to the tokenizer finds all of those. */
export async function chunkTexts(
  texts: readonly TypedText[],
  options: Omit<ChunkTextOptions, "contentType">,
): Promise<Chunk[][]> {
  const budget = createTokenBudget(options.maxTokens, options.countTokens);
  const doubtful = texts.map(({ text }) => text.trim()).filter((text) => !budget.surelyFits(text));
  await budget.learn(doubtful);
  const countTokens: CountTokens = async (wanted) => {
    const known = wanted.map(budget.tokensOf);
    return known.every(Number.isFinite) ? known : options.countTokens(wanted);
  };
  return Promise.all(
    texts.map(({ text, contentType }) => chunkText(text, { ...options, contentType, countTokens })),
  );
}
