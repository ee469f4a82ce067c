import type { QueryToken } from "../retrieval/query-tokens.js";
import type { Candidate, Nearness } from "./evidence.js";
import type { Signals } from "./weights.js";

/** A token this near is a synonym, which is as good as the word itself. `keyword` counts the rest. */
const SYNONYM_COSINE = 0.5;

/** What a match counts for in a turn so many places away. What came before sets the topic. */
const NEARBY_SHARES = [
  [-2, 0.8],
  [-1, 0.9],
  [0, 1],
  [1, 0.75],
  [2, 0.7],
] as const;

/** The cosine of tokens that have nothing to do with each other. */
const CHANCE_COSINE = 0.2;

function matchOf(turn: Nearness | undefined, index: number): number {
  return turn === undefined ? 0 : (turn.tokenMatches?.[index] ?? turn.cosine);
}

type TokenSignals = Pick<Signals, "token_match" | "token_window" | "token_passage">;

export const NO_TOKEN_SIGNALS: TokenSignals = { token_match: 0, token_window: 0, token_passage: 0 };

/** Late interaction: each token of the query finds its best match in a memory, or in the turns around it. */
export function tokenSignals(
  { own, passage = new Map([[0, own]]) }: Candidate,
  tokens: readonly QueryToken[],
): TokenSignals {
  const signals = { ...NO_TOKEN_SIGNALS };
  for (const [index, { share }] of tokens.entries()) {
    const nearby = NEARBY_SHARES.map(
      ([offset, part]) => part * matchOf(passage.get(offset), index),
    );
    const inPassage = [...passage.values()].map((turn) => matchOf(turn, index));
    signals.token_match += share * Math.min(SYNONYM_COSINE, matchOf(own, index));
    // The logarithm makes a fair match for every word worth more than a perfect one for some.
    signals.token_window += share * Math.log(1 + Math.max(0, ...nearby) / CHANCE_COSINE);
    signals.token_passage += share * Math.max(...inPassage);
  }
  return signals;
}
