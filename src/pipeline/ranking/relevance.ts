import type { QueryPlan } from "../retrieval/query-plan.js";
import { type Candidate, coverageOf, isQuestion, type Nearness } from "./evidence.js";
import type { Signals } from "./weights.js";

/** What each kind of evidence adds to a cosine. Holding all the query's words meets the default floor. */
const CREDIT = { coverage: 0.25, speaker: 0.1, period: 0.15, linked: 0.6 };

/** Enough to pass any sensible floor, for a match that is exact but says nothing of meaning. */
const EXACT_MATCH_RELEVANCE = 0.5;

/**
 * The more memories a bank has, the nearer its best one comes to any query by chance. So the best
 * must clear the floor by a margin, which grows from none to its full size between these counts.
 */
const CHANCE = { margin: 0.08, fromSize: 10, toSize: 500 };

function ownRelevance({ cosine, isGuess }: Nearness, coverage: number): number {
  return isGuess ? coverage : Math.max(0, cosine) + CREDIT.coverage * coverage;
}

/** The best evidence that a memory bears on the query at all, from 0 to 1. Priors play no part. */
export function relevanceOf(candidate: Candidate, signals: Signals, plan: QueryPlan): number {
  const { own, previous } = candidate;
  const asAnswer =
    previous && isQuestion(previous)
      ? ownRelevance(previous, coverageOf(previous.profile, plan))
      : 0;
  const inContext =
    Math.max(ownRelevance(own, own.coverage), asAnswer) +
    CREDIT.linked * signals.linked +
    CREDIT.speaker * signals.speaker +
    CREDIT.period * signals.said_in_period;
  const isInPeriod = signals.said_in_period === 1 || signals.speaks_of_period === 1;
  const isExact = signals.identifier > 0 || (plan.isOpenQuestion && isInPeriod);
  return Math.min(1, Math.max(inContext, isExact ? EXACT_MATCH_RELEVANCE : 0));
}

/** The memories that reach the floor, or none if even the best may have reached it by chance. */
export function keepRelevant<Memory extends { readonly relevance: number }>(
  memories: readonly Memory[],
  minRelevance: number,
  bankSize: number,
): Memory[] {
  const growth = Math.log(bankSize / CHANCE.fromSize) / Math.log(CHANCE.toSize / CHANCE.fromSize);
  const margin = Math.min(CHANCE.margin, minRelevance) * Math.min(1, Math.max(0, growth));
  const bar = Math.min(1, minRelevance + margin);
  const isAboutBank = memories.some((memory) => memory.relevance >= bar);
  return isAboutBank ? memories.filter((memory) => memory.relevance >= minRelevance) : [];
}
