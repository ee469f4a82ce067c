/*
 * What each signal counts for. docs/recall.md describes the signals, and how the weights were fitted.
 */

/** Set by what users expect of them. Conversations hold too few cases to fit these. */
export const CHOSEN_WEIGHTS = {
  identifier: 6,
  linked: 4,
  recency: 0.5,
  importance: 1,
  feedback: 0.3,
  lesson: 24,
  spread: 6,
  reranker: 0.2,
  supersedes: 1,
  superseded: -0.1,
};

/** Fitted without late interaction. */
const PLAIN_WEIGHTS = {
  cosine: 6.9,
  keyword: 2.7,
  token_match: 0,
  token_window: 0,
  token_passage: 0,
  answers_question: 7.5,
  previous_turn: -3.1,
  next_turn: 2.9,
  follows_hit: 3.8,
  session: 6.6,
  speaker: 2.7,
  said_in_period: 3.6,
  speaks_of_period: 2.5,
  tells_time: 2.4,
  tells_name: 1.8,
  length: -0.1,
  excess_length: -1.2,
  is_question: -0.4,
  first_person: 0.8,
  second_person: -1.1,
  past_tense: 0.3,
  fresh_words: 0.8,
  repetition: -1.3,
  blandness: -2.2,
};

/** Fitted with it. */
const TOKEN_WEIGHTS: typeof PLAIN_WEIGHTS = {
  cosine: 4.5,
  keyword: 1.7,
  token_match: 6.5,
  token_window: 2.4,
  token_passage: 3.7,
  answers_question: 6.8,
  previous_turn: -3.5,
  next_turn: 2.3,
  follows_hit: 2.9,
  session: 4.7,
  speaker: 2.8,
  said_in_period: 4,
  speaks_of_period: 2.2,
  tells_time: 2.6,
  tells_name: 1.9,
  length: -0.5,
  excess_length: -1,
  is_question: -0.3,
  first_person: 0.7,
  second_person: -1.1,
  past_tense: 0.3,
  fresh_words: 0.6,
  repetition: -1.2,
  blandness: -2.3,
};

export type SignalName = keyof typeof CHOSEN_WEIGHTS | keyof typeof PLAIN_WEIGHTS;

export type Signals = Readonly<Record<SignalName, number>>;

function isSignalName(name: string): name is SignalName {
  return Object.hasOwn(PLAIN_WEIGHTS, name) || Object.hasOwn(CHOSEN_WEIGHTS, name);
}

export const SIGNAL_NAMES: readonly SignalName[] = Object.keys({
  ...PLAIN_WEIGHTS,
  ...CHOSEN_WEIGHTS,
}).filter(isSignalName);

/** One way of adding signals up. */
export interface Weighting {
  readonly weights: Signals;
  /** The sum that scores 0.5, which puts both weightings' scores on one scale. */
  readonly midpoint: number;
}

export const WEIGHTINGS: Record<"plain" | "withTokens", Weighting> = {
  plain: { weights: { ...PLAIN_WEIGHTS, ...CHOSEN_WEIGHTS }, midpoint: 7.5 },
  withTokens: { weights: { ...TOKEN_WEIGHTS, ...CHOSEN_WEIGHTS }, midpoint: 14 },
};
