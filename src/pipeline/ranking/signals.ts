import type { MemoryRecord } from "../../ledger/records.js";
import type { QueryPlan } from "../retrieval/query-plan.js";
import type { QueryToken } from "../retrieval/query-tokens.js";
import { countTerm } from "../terms/analyze.js";
import { findBlandness } from "./among-turns.js";
import { findBridgeGains } from "./bridges.js";
import { type Candidate, cosineOf, isQuestion } from "./evidence.js";
import { timeSignals } from "./time-signals.js";
import { tokenSignals } from "./token-signals.js";
import { IDEAL_WORDS, turnPriors } from "./turn-priors.js";
import type { Signals } from "./weights.js";

/** BM25 is relative to the best candidate's, but to no less than this share of a full match. */
const MIN_BEST_MATCH = 0.4;

/** A name or small number that one memory holds may be chance, where a code is not. */
const NAME_AS_IDENTIFIER = 0.25;
const CODE = /\d{3}|\d\p{L}|\p{L}\d|[_@]/u;

/** A capital in mid-sentence, as English writes the names of people and places. */
const PROPER_NOUN = /(?<=[a-z,] )[A-Z][a-z]+/g;

/** The first few verdicts move a memory most, and no number of them outweighs a clear match. */
const FEEDBACK_SCALE = 3;

function holdsIdentifier(record: MemoryRecord, plan: QueryPlan): number {
  const held = plan.identifiers.filter((term) => countTerm(record.terms, term) > 0);
  return Math.max(0, ...held.map((term) => (CODE.test(term) ? 1 : NAME_AS_IDENTIFIER)));
}

/** Whether a text names someone or somewhere, other than by addressing a speaker. */
function namesSomething(record: MemoryRecord, speakers: readonly string[]): boolean {
  return (record.text.match(PROPER_NOUN) ?? []).some((noun) =>
    speakers.every((speaker) => !speaker.startsWith(noun.toLowerCase())),
  );
}

/** The one speaker whom the query names, if it names exactly one. */
function namedSpeaker(speakers: readonly string[], plan: QueryPlan): string | undefined {
  const named = speakers.filter((speaker) =>
    speaker.split(" ").some((word) => plan.speakerNames.includes(word)),
  );
  const words = named[0]?.split(" ") ?? [];
  const isOnlyOne = named.length === 1 && plan.speakerNames.every((name) => words.includes(name));
  return isOnlyOne ? named[0] : undefined;
}

/** The best cosine in each conversation. */
function findSessionCosines(candidates: readonly Candidate[]): Map<string, number> {
  const best = new Map<string, number>();
  for (const candidate of candidates.filter(({ record }) => record.sessionId !== "")) {
    const { sessionId } = candidate.record;
    best.set(sessionId, Math.max(best.get(sessionId) ?? -1, cosineOf(candidate)));
  }
  return best;
}

/**
 * Returns the function that gives a candidate's signals among its rivals. Where a memory has no
 * neighbour or session, its own cosine stands in, so that plain facts are not put behind dialogue.
 */
export function createSignalReader(
  candidates: readonly Candidate[],
  plan: QueryPlan,
  tokens: readonly QueryToken[],
): (candidate: Candidate) => Signals {
  const fullMatch = plan.terms.reduce((sum, { weight }) => sum + weight, 0);
  const weakestBest = Math.max(Number.MIN_VALUE, fullMatch * MIN_BEST_MATCH);
  const bestBm25 = Math.max(weakestBest, ...candidates.map((candidate) => candidate.bm25));
  const sessionCosines = findSessionCosines(candidates);
  const speakers = [...new Set(candidates.map(({ record }) => record.speaker))];
  const speaker = namedSpeaker(speakers, plan);
  const bridgeGains = findBridgeGains(candidates, plan);
  const blandness = findBlandness(candidates.map(({ record }) => record));
  const times = candidates.map(({ record }) => record.saidAt);
  const earliest = Math.min(...times);
  const timeSpan = Math.max(1, Math.max(...times) - earliest);

  return (candidate) => {
    const { record, turns } = candidate;
    const previous = turns.get(-1);
    const cosine = cosineOf(candidate);
    const previousGain = Math.max(0, cosineOf(previous ?? candidate) - cosine);
    return {
      cosine,
      keyword: candidate.bm25 / bestBm25,
      ...tokenSignals(candidate, tokens),
      identifier: holdsIdentifier(record, plan),
      answers_question: previous && isQuestion(previous) ? previousGain : 0,
      previous_turn: previousGain,
      linked: bridgeGains.get(candidate) ?? 0,
      next_turn: cosineOf(turns.get(1) ?? candidate),
      session: sessionCosines.get(record.sessionId) ?? cosine,
      speaker: Number(record.speaker === speaker),
      ...timeSignals(record, plan),
      tells_name: Number(plan.asksName && namesSomething(record, speakers)),
      recency: plan.asksRecent ? (record.saidAt - earliest) / timeSpan : 0,
      ...turnPriors(candidate),
      blandness: blandness.get(record) ?? 0,
      excess_length: Math.log(Math.max(1, record.termCount / IDEAL_WORDS)),
      feedback: Math.tanh(record.feedback / FEEDBACK_SCALE),
      // These depend on how the others turn out.
      follows_hit: 0,
      reranker: 0,
      importance: 0,
      lesson: 0,
      spread: 0,
      supersedes: 0,
      superseded: 0,
    };
  };
}
