import { describeError } from "../../errors/describe-error.js";
import { loadUnchanged } from "./model-files.js";
import type { LoadTask } from "./protocol.js";
import { openClassifier } from "./runtime.js";
import { loadTokenizer } from "./tokenizer.js";

/** The log-odds that a text is relevant. One pair a run, so no score depends on another text. */
export type ScorePair = (query: string, text: string) => Promise<number>;

/** Loads a cross-encoder, and runs it once on the longest input to prove that it can. */
export async function loadCrossEncoder({ files, maxTokens }: LoadTask): Promise<ScorePair> {
  const tokenizer = await loadUnchanged(files.tokenizer, loadTokenizer);
  const run = await loadUnchanged(files.weights, openClassifier);

  async function scorePair(query: string, text: string): Promise<number> {
    const { ids, types } = tokenizer.encodePair(query, text, maxTokens);
    return run(ids, types);
  }

  await scorePair("a", "a ".repeat(maxTokens)).catch((error: unknown) => {
    throw new Error(
      `${files.weights.path} fails on a pair of max_tokens (${maxTokens}): ${describeError(error)}`,
    );
  });
  return scorePair;
}
