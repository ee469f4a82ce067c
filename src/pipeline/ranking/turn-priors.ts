import { dot } from "../embedding/vectors.js";
import { type Profile, type TurnPriors, traitsOf } from "./profile.js";

/** Up to this many words a longer memory says more. Beyond, it matches more by chance. */
export const IDEAL_WORDS = 60;

/** A turn with these measures is neither favoured nor held back against a plain memory. */
const TYPICAL = { words: 25, freshWords: 10, pastVerbs: 1, secondPerson: 0.2, repetition: 0.4 };

const NEUTRAL: TurnPriors = {
  length: 0,
  is_question: 0,
  first_person: 0,
  second_person: 0,
  past_tense: 0,
  fresh_words: 0,
  repetition: 0,
};

/** How many of a turn's topics the two turns before it do not have. */
function countFresh(own: Profile): number {
  const { previous, beforePrevious } = own;
  const last = previous === undefined ? [] : traitsOf(previous).topics;
  const earlier = beforePrevious === undefined ? [] : traitsOf(beforePrevious).topics;
  let fresh = 0;
  for (const topic of traitsOf(own).topics) {
    fresh += Number(!last.includes(topic) && !earlier.includes(topic));
  }
  return fresh;
}

/** The cosine between the start of a turn and that of the one before. An opening repeats nothing. */
function repetitionOf(profile: Profile): number {
  const own = profile.vectors?.[0];
  const previous = profile.previous?.vectors?.[0];
  if (own === undefined) {
    return TYPICAL.repetition;
  }
  return previous === undefined ? 0 : dot(own, previous);
}

function logRatio(count: number, typical: number): number {
  return Math.log((1 + count) / (1 + typical));
}

function readPriors(profile: Profile): TurnPriors {
  const { record } = profile;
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
    fresh_words: logRatio(countFresh(profile), TYPICAL.freshWords),
    repetition: repetitionOf(profile) - TYPICAL.repetition,
  };
}

/** How a turn is put says whether it tells something or is small talk. A plain memory tells. */
export function priorsOf(profile: Profile): TurnPriors {
  profile.priors ??= readPriors(profile);
  return profile.priors;
}
