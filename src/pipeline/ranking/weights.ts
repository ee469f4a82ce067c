/** What each signal counts for. docs/recall.md describes them and how they were fitted. */
export const WEIGHTS = {
  cosine: 5.4,
  keyword: 1.5,
  keyword_window: 1.3,
  identifier: 6,
  answers_question: 4.5,
  linked: 4,
  next_turn: 0.7,
  earlier_turn: 1.1,
  session: 4.1,
  session_keyword: 1.5,
  speaker: 2.1,
  said_in_period: 3.8,
  speaks_of_period: 1.6,
  tells_time: 2.1,
  tells_name: 1.7,
  recency: 0.5,
  length: 0.5,
  excess_length: -0.6,
  is_question: -0.4,
  first_person: 0.6,
  importance: 1,
  feedback: 1.5,
  reranker: 0.2,
};

export type SignalName = keyof typeof WEIGHTS;

export type Signals = Readonly<Record<SignalName, number>>;

function isSignalName(name: string): name is SignalName {
  return Object.hasOwn(WEIGHTS, name);
}

export const SIGNAL_NAMES: readonly SignalName[] = Object.keys(WEIGHTS).filter(isSignalName);
