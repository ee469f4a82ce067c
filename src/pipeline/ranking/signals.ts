import type { MemoryRecord } from "../../ledger/records.js";
import type { QueryPlan } from "../retrieval/query-plan.js";
import type { QueryToken } from "../retrieval/query-tokens.js";
import { countTerm } from "../terms/analyze.js";
import { findBlandness } from "./among-turns.js";
import { findBridgeGains } from "./bridges.js";
import { type Candidate, type Evidence, isQuestion } from "./evidence.js";
import { traitsOf } from "./profile.js";
import { saidInPeriod, speaksOfPeriod } from "./time-signals.js";
import { NO_TOKEN_SIGNALS, tokenSignals } from "./token-signals.js";
import { IDEAL_WORDS, priorsOf } from "./turn-priors.js";
import type { SignalName } from "./weights.js";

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
function findSessionCosines(rivals: readonly Evidence[]): Map<string, number> {
  const best = new Map<string, number>();
  for (const rival of rivals) {
    const { sessionId } = rival.record;
    if (sessionId !== "") {
      best.set(sessionId, Math.max(best.get(sessionId) ?? -1, rival.cosine));
    }
  }
  return best;
}

/**
 * Each candidate's signals among its rivals. Where a memory has no neighbour or session, its own
 * cosine stands in, so that plain facts are not put behind dialogue.
 */
export function readSignals(
  candidates: readonly Candidate[],
  plan: QueryPlan,
  tokens: readonly QueryToken[],
): { candidate: Candidate; signals: Record<SignalName, number> }[] {
  const rivals = candidates.map(({ own }) => own);
  const records = rivals.map(({ record }) => record);
  const weakestBest = Math.max(Number.MIN_VALUE, plan.totalWeight * MIN_BEST_MATCH);
  const bestBm25 = Math.max(weakestBest, ...rivals.map(({ bm25 }) => bm25));
  const sessionCosines = findSessionCosines(rivals);
  const speakers = [...new Set(records.map(({ speaker }) => speaker))];
  const speaker = namedSpeaker(speakers, plan);
  const bridgeGains = findBridgeGains(rivals, plan);
  const blandness = findBlandness(rivals);
  const times = plan.asksRecent ? records.map(({ saidAt }) => saidAt) : [0];
  const earliest = Math.min(...times);
  const timeSpan = Math.max(1, Math.max(...times) - earliest);

  return candidates.map((candidate, index) => {
    const { own, previous, next } = candidate;
    const { record, cosine } = own;
    const previousGain = Math.max(0, (previous ?? own).cosine - cosine);
    const matched = tokens.length > 0 ? tokenSignals(candidate, tokens) : NO_TOKEN_SIGNALS;
    const priors = priorsOf(own.profile);
    // Spreading the parts into this object would take ten times as long as naming each.
    const signals = {
      cosine,
      keyword: own.bm25 / bestBm25,
      token_match: matched.token_match,
      token_window: matched.token_window,
      token_passage: matched.token_passage,
      identifier: plan.identifiers.length > 0 ? holdsIdentifier(record, plan) : 0,
      answers_question: previous && isQuestion(previous) ? previousGain : 0,
      previous_turn: previousGain,
      linked: bridgeGains.get(own) ?? 0,
      next_turn: (next ?? own).cosine,
      session: sessionCosines.get(record.sessionId) ?? cosine,
      speaker: Number(record.speaker === speaker),
      said_in_period: saidInPeriod(record, plan),
      speaks_of_period: speaksOfPeriod(record, plan),
      tells_time: Number(plan.asksTime && traitsOf(own.profile).tellsTime),
      tells_name: Number(plan.asksName && namesSomething(record, speakers)),
      recency: plan.asksRecent ? (record.saidAt - earliest) / timeSpan : 0,
      length: priors.length,
      is_question: priors.is_question,
      first_person: priors.first_person,
      second_person: priors.second_person,
      past_tense: priors.past_tense,
      fresh_words: priors.fresh_words,
      repetition: priors.repetition,
      blandness: blandness[index] ?? 0,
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
    return { candidate, signals };
  });
}
