import type { Corpus, Span } from "./corpus.js";
import { createRandom } from "./random.js";

/** Gives a question about the span that it has never given before. */
export type NextQuery = (span: Span) => string;

export function createQueries(corpus: Corpus, seed: number): NextQuery {
  const random = createRandom(seed, "queries");
  const asked = new Set<string>();
  return (span) => {
    for (let attempt = 0; ; attempt++) {
      const query = corpus.question(span, random, attempt);
      // The model ignores case, and so might a cache.
      const key = query.toLowerCase();
      if (!asked.has(key)) {
        asked.add(key);
        return query;
      }
    }
  };
}
