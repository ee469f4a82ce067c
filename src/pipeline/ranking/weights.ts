/** What each signal counts for. docs/recall.md describes them and how they were fitted. */
export const WEIGHTS = {
  cosine: 9.9,
  keyword: 1.6,
  keyword_window: 2.2,
  identifier: 2,
  answers_question: 8.5,
  next_turn: 1.1,
  earlier_turn: 1.8,
  session: 9.3,
  speaker: 2,
  said_in_period: 3.3,
  speaks_of_period: 1,
  tells_time: 1.6,
  recency: 1,
  length: 0.6,
  excess_length: -0.5,
  is_question: -0.4,
  first_person: 0.7,
  importance: 1.5,
  feedback: 2,
};

export type SignalName = keyof typeof WEIGHTS;

export type Signals = Readonly<Record<SignalName, number>>;

function isSignalName(name: string): name is SignalName {
  return Object.hasOwn(WEIGHTS, name);
}

export const SIGNAL_NAMES: readonly SignalName[] = Object.keys(WEIGHTS).filter(isSignalName);
