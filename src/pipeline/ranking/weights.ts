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

/** Fitted. Each has its weight without late interaction, then with it. */
const FITTED_WEIGHTS = {
  cosine: [6.9, 4.5],
  keyword: [2.7, 1.7],
  token_match: [0, 6.5],
  token_window: [0, 2.4],
  token_passage: [0, 3.7],
  answers_question: [7.5, 6.8],
  previous_turn: [-3.1, -3.5],
  next_turn: [2.9, 2.3],
  follows_hit: [3.8, 2.9],
  session: [6.6, 4.7],
  speaker: [2.7, 2.8],
  said_in_period: [3.6, 4],
  speaks_of_period: [2.5, 2.2],
  tells_time: [2.4, 2.6],
  tells_name: [1.8, 1.9],
  length: [-0.1, -0.5],
  excess_length: [-1.2, -1],
  is_question: [-0.4, -0.3],
  first_person: [0.8, 0.7],
  second_person: [-1.1, -1.1],
  past_tense: [0.3, 0.3],
  fresh_words: [0.8, 0.6],
  repetition: [-1.3, -1.2],
  blandness: [-2.2, -2.3],
} satisfies Record<string, [number, number]>;

export type SignalName = keyof typeof CHOSEN_WEIGHTS | keyof typeof FITTED_WEIGHTS;

export type Signals = Readonly<Record<SignalName, number>>;

function isSignalName(name: string): name is SignalName {
  return Object.hasOwn(FITTED_WEIGHTS, name) || Object.hasOwn(CHOSEN_WEIGHTS, name);
}

export const SIGNAL_NAMES: readonly SignalName[] = Object.keys({
  ...FITTED_WEIGHTS,
  ...CHOSEN_WEIGHTS,
}).filter(isSignalName);

/** One way of adding signals up. */
export interface Weighting {
  readonly weights: ReadonlyMap<string, number>;
  /** The sum that scores 0.5, which puts both weightings' scores on one scale. */
  readonly midpoint: number;
}

function weighting(column: 0 | 1, midpoint: number): Weighting {
  const fitted = Object.entries(FITTED_WEIGHTS).map(([name, row]) => [name, row[column]] as const);
  return { weights: new Map([...fitted, ...Object.entries(CHOSEN_WEIGHTS)]), midpoint };
}

export const WEIGHTINGS = { plain: weighting(0, 7.5), withTokens: weighting(1, 14) };
