import assert from "node:assert/strict";
import type { Reranker } from "../spi/reranker.js";
import { assertSame, show } from "./assertions.js";
import type { ConformanceCheck } from "./check.js";
import { indexOfBest, PASSAGES, repeatPassages, TOPICS, textOfTokens } from "./passages.js";
import { defineProviderChecks, FULL_BATCH, ODD_TEXTS } from "./provider-checks.js";

/** Padding and quantizing move a score by less than this, on a scale of about -10 to 10. */
const SCORE_TOLERANCE = 0.3;

/** Several times what a cross-encoder reads. */
const LONG_TEXT_TOKENS = 4000;

const [{ query: QUERY }] = TOPICS;

async function score(
  reranker: Reranker,
  query: string,
  texts: readonly string[],
  signal: AbortSignal,
): Promise<number[]> {
  const scores = await reranker.rerank(query, texts, signal);
  assertSame(scores.length, texts.length, "There must be one score for each text");
  assert.ok(scores.every(Number.isFinite), `Scores must be finite, got ${show(scores)}`);
  return scores;
}

/** What a `Reranker` must do. */
export const RERANKER_CHECKS: readonly ConformanceCheck<Reranker>[] =
  defineProviderChecks<Reranker>({
    "gives a finite score for any text and query": async (reranker, signal) => {
      await score(reranker, QUERY, ODD_TEXTS, signal);
      await score(reranker, ODD_TEXTS.join(" "), PASSAGES, signal);
    },

    "scores highest the passage that answers the query": async (reranker, signal) => {
      for (const [index, { query }] of TOPICS.entries()) {
        const scores = await score(reranker, query, PASSAGES, signal);
        const rule = `Of the scores ${show(scores)} for ${show(query)}, the highest's position`;
        assertSame(indexOfBest(scores), index, rule);
      }
    },

    "gives log-odds, not probabilities": async (reranker, signal) => {
      const scores = await score(reranker, QUERY, PASSAGES.slice(1), signal);
      assert.ok(
        scores.every((value) => value < 0),
        `Unrelated texts must score below 0, got ${show(scores)}. For a probability p, send log(p / (1 - p))`,
      );
    },

    "gives a text the same score alone and anywhere in a full batch": async (reranker, signal) => {
      const calls = PASSAGES.map((passage) => score(reranker, QUERY, [passage], signal));
      const alone = (await Promise.all(calls)).flat();
      const together = await score(reranker, QUERY, repeatPassages(FULL_BATCH), signal);
      for (const [index, found] of together.entries()) {
        const expected = alone[index % PASSAGES.length] ?? 0;
        assert.ok(
          Math.abs(found - expected) <= SCORE_TOLERANCE,
          `Text ${index} of a batch must score as it does alone: expected ${expected}, got ${found}`,
        );
      }
    },

    "takes a text that is longer than a model reads": async (reranker, signal) => {
      await score(reranker, QUERY, [textOfTokens(LONG_TEXT_TOKENS)], signal);
    },
  });
