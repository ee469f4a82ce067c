import type { DayRange, MemoryRecord } from "../../ledger/records.js";
import { dayOf } from "../../text/calendar.js";
import { hasVagueTime } from "../dates/find-dates.js";
import type { QueryPlan } from "../retrieval/query-plan.js";
import type { Arm } from "../retrieval/recall-trace.js";
import { countTerm } from "../terms/analyze.js";
import { FIRST_PERSON } from "../terms/english.js";
import { findBridgeGains } from "./bridges.js";
import { bm25, cosineOf, type Evidence } from "./evidence.js";
import type { Signals } from "./weights.js";

/** A memory to be ranked, with the turns around it where it has any. */
export interface Candidate extends Evidence {
  readonly arms: readonly Arm[];
  readonly twoBefore: Evidence | undefined;
  readonly previous: Evidence | undefined;
  readonly next: Evidence | undefined;
  readonly twoAfter: Evidence | undefined;
}

/** The days over which nearness to a period falls by e. Things are told after they happen. */
const FADE_DAYS = { after: 7, before: 2 };

/** Up to this many words a longer memory says more. Beyond, it matches more by chance. */
const IDEAL_WORDS = 60;

/** A turn of this many words is neither favoured nor held back against a plain memory. */
const TYPICAL_WORDS = 25;

/** BM25 is relative to the best candidate's, but to no less than this share of a full match. */
const MIN_BEST_MATCH = 0.4;

/** A name or small number that one memory holds may be chance, where a code is not. */
const NAME_AS_IDENTIFIER = 0.25;
const CODE = /\d{3}|\d\p{L}|\p{L}\d|[_@]/u;

/** A capital in mid-sentence, as English writes the names of people and places. */
const PROPER_NOUN = /(?<=[a-z,] )[A-Z][a-z]+/g;

/** The first few verdicts move a memory most, and no number of them outweighs a clear match. */
const FEEDBACK_SCALE = 3;

const FIRST_PERSON_TERM = new RegExp(`(?:^| )(?:${[...FIRST_PERSON].join("|")})(?: |$)`);

export function isQuestion({ record }: Evidence): boolean {
  return /[?？]/.test(record.text);
}

function windowBm25(candidate: Candidate, plan: QueryPlan): number {
  const { twoBefore, previous, next, twoAfter } = candidate;
  const turns = [twoBefore, previous, candidate, next, twoAfter].filter(
    (turn) => turn !== undefined,
  );
  const counts = plan.terms.map((_, index) =>
    turns.reduce((sum, turn) => sum + (turn.termCounts[index] ?? 0), 0),
  );
  const length = turns.reduce((sum, turn) => sum + turn.record.termCount, 0);
  return bm25(plan, counts, length / (turns.length * plan.averageLength));
}

function nearness(day: number, period: DayRange): number {
  const daysAfter = Math.max(0, day - period.lastDay);
  const daysBefore = Math.max(0, period.firstDay - day);
  return Math.exp(-daysAfter / FADE_DAYS.after - daysBefore / FADE_DAYS.before);
}

/** 1 for a memory said within a period that the query names, and fading on each side of it. */
function saidInPeriod(record: MemoryRecord, plan: QueryPlan): number {
  const day = plan.periods.length > 0 ? dayOf(record.saidAt, plan.timeZone) : 0;
  return Math.max(0, ...plan.periods.map((period) => nearness(day, period)));
}

/** The share of a date named in the memory that lies within a period that the query names. */
function speaksOfPeriod(record: MemoryRecord, plan: QueryPlan): number {
  let best = 0;
  for (const period of plan.periods) {
    for (const date of record.dates) {
      const overlap =
        Math.min(date.lastDay, period.lastDay) - Math.max(date.firstDay, period.firstDay) + 1;
      best = Math.max(best, overlap / (date.lastDay - date.firstDay + 1));
    }
  }
  return best;
}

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

/** Returns the function that gives the best of some measure within a candidate's conversation. */
function bestInSession(
  candidates: readonly Candidate[],
  measure: (candidate: Candidate) => number,
): (candidate: Candidate) => number {
  const best = new Map<string, number>();
  for (const candidate of candidates.filter(({ record }) => record.sessionId !== "")) {
    const { sessionId } = candidate.record;
    best.set(sessionId, Math.max(best.get(sessionId) ?? -1, measure(candidate)));
  }
  return (candidate) => best.get(candidate.record.sessionId) ?? measure(candidate);
}

/** How a turn is put says whether it is small talk. A plain memory was stored for what it says. */
function stylePriors(
  record: MemoryRecord,
): Pick<Signals, "length" | "is_question" | "first_person"> {
  if (record.sessionId === "") {
    return { length: 0, is_question: 0, first_person: 0 };
  }
  return {
    length: Math.log((1 + Math.min(record.termCount, IDEAL_WORDS)) / (1 + TYPICAL_WORDS)),
    is_question: Number(/[?？]$/.test(record.text.trimEnd())),
    first_person: FIRST_PERSON_TERM.test(record.terms) ? 0.5 : -0.5,
  };
}

/**
 * Returns the function that gives a candidate's signals among its rivals. Where a memory has no
 * neighbour or session, its own cosine stands in, so that plain facts are not put behind dialogue.
 */
export function createSignalReader(
  candidates: readonly Candidate[],
  plan: QueryPlan,
): (candidate: Candidate) => Signals {
  const windows = new Map(candidates.map((candidate) => [candidate, windowBm25(candidate, plan)]));
  const fullMatch = plan.terms.reduce((sum, { weight }) => sum + weight, 0);
  const weakestBest = Math.max(Number.MIN_VALUE, fullMatch * MIN_BEST_MATCH);
  const bestWindow = Math.max(weakestBest, ...windows.values());
  const bestBm25 = Math.max(weakestBest, ...candidates.map((candidate) => candidate.bm25));
  const windowOf = (candidate: Candidate): number => (windows.get(candidate) ?? 0) / bestWindow;
  const sessionCosine = bestInSession(candidates, cosineOf);
  const sessionKeyword = bestInSession(candidates, windowOf);
  const speakers = [...new Set(candidates.map(({ record }) => record.speaker))];
  const speaker = namedSpeaker(speakers, plan);
  const bridgeGains = findBridgeGains(candidates, plan);
  const times = candidates.map(({ record }) => record.saidAt);
  const earliest = Math.min(...times);
  const timeSpan = Math.max(1, Math.max(...times) - earliest);

  return (candidate) => {
    const { record, previous, next, twoBefore } = candidate;
    const cosine = cosineOf(candidate);
    const questionCosine = previous && isQuestion(previous) ? cosineOf(previous) : cosine;
    const tellsTime = plan.asksTime && (record.dates.length > 0 || hasVagueTime(record.text));
    return {
      cosine,
      keyword: candidate.bm25 / bestBm25,
      keyword_window: windowOf(candidate),
      identifier: holdsIdentifier(record, plan),
      answers_question: Math.max(0, questionCosine - cosine),
      linked: bridgeGains.get(candidate) ?? 0,
      next_turn: cosineOf(next ?? candidate),
      earlier_turn: cosineOf(twoBefore ?? candidate),
      session: sessionCosine(candidate),
      session_keyword: sessionKeyword(candidate),
      speaker: Number(record.speaker === speaker),
      said_in_period: saidInPeriod(record, plan),
      speaks_of_period: speaksOfPeriod(record, plan),
      tells_time: Number(tellsTime),
      tells_name: Number(plan.asksName && namesSomething(record, speakers)),
      recency: plan.asksRecent ? (record.saidAt - earliest) / timeSpan : 0,
      ...stylePriors(record),
      excess_length: Math.log(Math.max(1, record.termCount / IDEAL_WORDS)),
      importance: record.importance - 0.5,
      feedback: Math.tanh(record.feedback / FEEDBACK_SCALE),
      reranker: 0,
    };
  };
}
