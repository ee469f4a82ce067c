import { readFile } from "node:fs/promises";
import { z } from "zod";

const SIZE = 8_000;
/** The commonest words are function words, which the generator has its own list of. */
const SKIPPED = 120;

const tokenizerSchema = z.object({ model: z.object({ vocab: z.record(z.string(), z.number()) }) });

/** English words, commonest first, which is how a WordPiece vocabulary lists them. */
export async function readVocabulary(tokenizerPath: string): Promise<string[]> {
  const { model } = tokenizerSchema.parse(JSON.parse(await readFile(tokenizerPath, "utf8")));
  return Object.entries(model.vocab)
    .filter(([token]) => /^[a-z]{4,}$/.test(token))
    .sort(([, first], [, second]) => first - second)
    .slice(SKIPPED, SKIPPED + SIZE)
    .map(([word]) => word);
}
