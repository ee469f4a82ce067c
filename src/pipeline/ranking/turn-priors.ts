import { dot } from "../embedding/vectors.js";
import type { Candidate } from "./evidence.js";
import { traitsOf } from "./traits.js";
import type { Signals } from "./weights.js";

/** Up to this many words a longer memory says more. Beyond, it matches more by chance. */
export const IDEAL_WORDS = 60;

/** A turn with these measures is neither favoured nor held back against a plain memory. */
const TYPICAL = { words: 25, freshWords: 10, pastVerbs: 1, secondPerson: 0.2, repetition: 0.4 };

const NEUTRAL = {
  length: 0,
  is_question: 0,
  first_person: 0,
  second_person: 0,
  past_tense: 0,
  fresh_words: 0,
  repetition: 0,
} satisfies Partial<Signals>;

/** How many of a turn's topics the two turns before it do not have. */
function countFresh({ own, previous, beforePrevious }: Candidate): number {
  const last = previous === undefined ? [] : traitsOf(previous.profile).topics;
  const earlier = beforePrevious === undefined ? [] : traitsOf(beforePrevious).topics;
  let fresh = 0;
  for (const topic of traitsOf(own.profile).topics) {
    fresh += Number(!last.includes(topic) && !earlier.includes(topic));
  }
  return fresh;
}

/** The cosine between the start of a turn and that of the one before. An opening repeats nothing. */
function repetitionOf(candidate: Candidate): number {
  const own = candidate.own.record.embedding?.vectors[0];
  const previous = candidate.previous?.record.embedding?.vectors[0];
  if (own === undefined) {
    return TYPICAL.repetition;
  }
  return previous === undefined ? 0 : dot(own, previous);
}

function logRatio(count: number, typical: number): number {
  return Math.log((1 + count) / (1 + typical));
}

/** How a turn is put says whether it tells something or is small talk. A plain memory tells. */
export function turnPriors(candidate: Candidate): typeof NEUTRAL {
  const { record, profile } = candidate.own;
  if (record.turn === 0) {
    return NEUTRAL;
  }
  const traits = traitsOf(profile);
  const { firstPersonWords: first, secondPersonWords: second } = traits;
  return {
    length: logRatio(Math.min(record.termCount, IDEAL_WORDS), TYPICAL.words),
    is_question: Number(traits.endsWithQuestion),
    first_person: first > 0 ? 0.5 : -0.5,
    second_person: second / (first + second + 1) - TYPICAL.secondPerson,
    past_tense: logRatio(traits.pastVerbs, TYPICAL.pastVerbs),
    fresh_words: logRatio(countFresh(candidate), TYPICAL.freshWords),
    repetition: repetitionOf(candidate) - TYPICAL.repetition,
  };
}
