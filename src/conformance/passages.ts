/** Questions with the passage that answers each. They share words, so a lexical model passes too. */
export const TOPICS = [
  {
    query: "When does the pottery kiln fire?",
    passage: "The pottery kiln does fire on Monday mornings, when the studio is empty.",
  },
  {
    query: "Which train goes to Ghent from Brussels?",
    passage: "A direct train goes from Brussels to Ghent every half hour.",
  },
  {
    query: "How much flour is in rye bread dough?",
    passage: "Rye bread dough needs 500 grams of flour, salt and warm water.",
  },
] as const;

export const PASSAGES = TOPICS.map(({ passage }) => passage);

/** A text of at least `count` tokens, whatever the tokenizer. */
export function textOfTokens(count: number): string {
  return "clay ".repeat(count).trim();
}

/** The passages over and over. */
export function repeatPassages(count: number): string[] {
  return Array.from({ length: count }, (_, index) => PASSAGES[index % PASSAGES.length] ?? "");
}

/** The position of the one highest score, or -1 if several share it. */
export function indexOfBest(scores: readonly number[]): number {
  const best = Math.max(...scores);
  return scores.indexOf(best) === scores.lastIndexOf(best) ? scores.indexOf(best) : -1;
}
