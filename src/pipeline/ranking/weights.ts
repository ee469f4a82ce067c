/*
 * What each signal counts for. docs/recall.md describes the signals, and how the weights were fitted.
 */

/** Set by what users expect of them. Conversations hold too few cases to fit these. */
export const CHOSEN_WEIGHTS = {
  identifier: 6,
  linked: 4,
  recency: 0.5,
  importance: 1,
  feedback: 1.5,
  reranker: 0.2,
};

/** Fitted. Each has its weight without late interaction, then with it. */
const FITTED_WEIGHTS = {
  cosine: [5.4, 3],
  keyword: [1.5, 1],
  keyword_window: [1.3, 0.1],
  coverage_window: [0.1, 0.1],
  token_match: [0, 5],
  token_window: [0, 3.5],
  token_passage: [0, 3.5],
  answers_question: [4.5, 3.5],
  previous_turn: [0.1, 0.1],
  next_turn: [0.7, 0.7],
  earlier_turn: [1.1, 0.1],
  follows_hit: [1.3, 1.3],
  session: [4.1, 2],
  session_keyword: [1.5, 0.5],
  speaker: [2.1, 2.1],
  said_in_period: [3.8, 3.8],
  speaks_of_period: [1.6, 1.5],
  tells_time: [2.1, 2.1],
  tells_name: [1.7, 1.5],
  length: [-0.5, -0.7],
  excess_length: [-1.2, -1.2],
  is_question: [-0.4, -0.3],
  first_person: [0.6, 0.5],
  second_person: [-0.3, -0.3],
  past_tense: [0.3, 0.3],
  fresh_words: [0.7, 0.7],
  repetition: [-0.5, -0.5],
  blandness: [-1, -1],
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

export const WEIGHTINGS = { plain: weighting(0, 6), withTokens: weighting(1, 12) };
