import type { MemoryRecord } from "../../ledger/records.js";
import { dot } from "../embedding/vectors.js";
import { FIRST_PERSON, SECOND_PERSON, STOP_WORDS } from "../terms/english.js";
import type { Candidate } from "./evidence.js";
import type { Signals } from "./weights.js";

/** Up to this many words a longer memory says more. Beyond, it matches more by chance. */
export const IDEAL_WORDS = 60;

/** A turn with these measures is neither favoured nor held back against a plain memory. */
const TYPICAL = { words: 25, freshWords: 10, pastVerbs: 1, secondPerson: 0.2, repetition: 0.4 };

/** This much of a turn shows how it is put, and bounds the work on a long one. */
const SAMPLE_LENGTH = 2000;

const PAST_VERB = /\b(?:[a-z]{3,}ed|was|went|got|had|made|took)\b/g;

const NEUTRAL = {
  length: 0,
  is_question: 0,
  first_person: 0,
  second_person: 0,
  past_tense: 0,
  fresh_words: 0,
  repetition: 0,
} satisfies Partial<Signals>;

/** Splitting is the slow part, and each turn is also read as context for the next two. */
const termSets = new WeakMap<MemoryRecord, ReadonlySet<string>>();

function termsOf(record: MemoryRecord): ReadonlySet<string> {
  const terms = termSets.get(record) ?? new Set(record.terms.slice(0, SAMPLE_LENGTH).split(" "));
  termSets.set(record, terms);
  return terms;
}

function countWords({ record, turns }: Candidate): Record<"first" | "second" | "fresh", number> {
  const earlier = [turns.get(-1), turns.get(-2)].flatMap((turn) =>
    turn === undefined ? [] : [termsOf(turn.record)],
  );
  const counts = { first: 0, second: 0, fresh: 0 };
  for (const term of termsOf(record)) {
    if (STOP_WORDS.has(term)) {
      counts.first += Number(FIRST_PERSON.has(term));
      counts.second += Number(SECOND_PERSON.has(term));
    } else if (!earlier.some((terms) => terms.has(term))) {
      counts.fresh++;
    }
  }
  return counts;
}

/** The cosine between the start of a turn and that of the one before. An opening repeats nothing. */
function repetitionOf({ record, turns }: Candidate): number {
  const [own] = record.embedding?.vectors ?? [];
  const [previous] = turns.get(-1)?.record.embedding?.vectors ?? [];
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
  const { record } = candidate;
  if (record.turn === 0) {
    return NEUTRAL;
  }
  const { first, second, fresh } = countWords(candidate);
  const pastVerbs = record.text.slice(0, SAMPLE_LENGTH).match(PAST_VERB)?.length ?? 0;
  return {
    length: logRatio(Math.min(record.termCount, IDEAL_WORDS), TYPICAL.words),
    is_question: Number(/[?？]$/.test(record.text.trimEnd())),
    first_person: first > 0 ? 0.5 : -0.5,
    second_person: second / (first + second + 1) - TYPICAL.secondPerson,
    past_tense: logRatio(pastVerbs, TYPICAL.pastVerbs),
    fresh_words: logRatio(fresh, TYPICAL.freshWords),
    repetition: repetitionOf(candidate) - TYPICAL.repetition,
  };
}
