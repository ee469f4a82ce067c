import { dayOf } from "../../text/calendar.js";
import { bestFirst, withSignals } from "../ranking/rank.js";
import { type Conflict, findTensions, MAX_COMPARED } from "../tensions/find-tensions.js";
import { bestPassage } from "./passage.js";
import type { ParsedQuery, QueryPlan } from "./query-plan.js";
import { claimsOf } from "./recent-claims.js";
import type { Match } from "./search-bank.js";

/** A successor is looked for among this many matches, even if fewer hits are asked for. */
const MIN_COMPARED = 10;

/** Such a query is after the earlier value, or after the change itself. */
const ASKS_EARLIER =
  /\b(?:before|until|previous(?:ly)?|former(?:ly)?|original(?:ly)?|initial(?:ly)?|used to|at first)\b/i;

/** A `lesson` this low is a caller's word that a memory is no answer, which outweighs its date. */
const REJECTED = -0.5;

export interface Supersession {
  readonly tensionThreshold: number;
  readonly maxResults: number;
}

/** A memory that holds at the time asked about, and one that it displaces. Both are memory ids. */
type Precedence = readonly [holder: string, displaced: string];

/** The holder is the later of the two, unless the query is about a day between them. */
function precedenceOf(
  { newer, older }: Conflict,
  query: ParsedQuery,
  plan: QueryPlan,
): Precedence[] {
  const days = plan.periods.length > 0 ? plan.periods.map(({ lastDay }) => lastDay) : [query.today];
  const day = days.find((each) => each >= dayOf(older.saidAt, query.timeZone));
  if (day === undefined) {
    return [];
  }
  const hasChanged = dayOf(newer.saidAt, query.timeZone) <= day;
  return [hasChanged ? [newer.memoryId, older.memoryId] : [older.memoryId, newer.memoryId]];
}

/** The ids that can be reached from one by steps, itself left out. */
function reachable(start: string, steps: readonly (readonly [string, string])[]): string[] {
  const found = new Set([start]);
  for (const id of found) {
    for (const [, next] of steps.filter(([from]) => from === id)) {
      found.add(next);
    }
  }
  return [...found].slice(1);
}

/**
 * A holder rises to the place of the best that it displaces, and those fall just behind it. Sinking
 * them alone could put both behind unrelated memories, or out of the hits.
 */
function reorder(matches: readonly Match[], precedences: readonly Precedence[]): Match[] {
  const sums = new Map(matches.map(({ record, sum }) => [record.memoryId, sum]));
  const involved = new Set(precedences.flat());
  const upwards = precedences.map(([holder, displaced]) => [displaced, holder] as const);
  return matches
    .map((match) => {
      const id = match.record.memoryId;
      if (!involved.has(id)) {
        return match;
      }
      const own = sums.get(id) ?? 0;
      const best = Math.max(
        own,
        ...reachable(id, precedences).map((each) => sums.get(each) ?? own),
      );
      const superseded = reachable(id, upwards).length;
      return withSignals(match, { supersedes: best - own, superseded });
    })
    .sort(bestFirst);
}

/**
 * Notes which of a bank's best matches contradict each other, by their words or as an LLM has
 * `recorded`, and puts the one that holds first.
 */
export function supersede(
  matches: readonly Match[],
  query: ParsedQuery,
  { tensionThreshold, maxResults }: Supersession,
  recorded: readonly Conflict[] = [],
): readonly Match[] {
  const plan = matches[0]?.plan;
  if (plan === undefined) {
    return matches;
  }
  const count = Math.min(MAX_COMPARED, Math.max(MIN_COMPARED, maxResults));
  const best = matches.slice(0, count).map((match) => ({ ...match, passage: bestPassage(match) }));
  const found = findTensions(
    best.map(({ record, profile, passage }) => {
      const text = record.text.slice(passage.start, passage.end);
      return { record, text, claims: text === record.text ? claimsOf(profile) : undefined };
    }),
    tensionThreshold,
  );
  const pairs = [...found, ...recorded].map(
    (each) => [`${each.newer.memoryId} ${each.older.memoryId}`, each] as const,
  );
  const conflicts = [...new Map(pairs).values()];
  const noted = best.map((match) => ({
    ...match,
    conflicts: conflicts.filter(({ newer }) => newer === match.record),
  }));
  const all = [...noted, ...matches.slice(count)];
  const isRejected = (memoryId: string): boolean =>
    all.some(({ record, signals }) => record.memoryId === memoryId && signals.lesson <= REJECTED);
  const precedences = (ASKS_EARLIER.test(query.text) ? [] : conflicts)
    .flatMap((conflict) => precedenceOf(conflict, query, plan))
    .filter(([holder]) => !isRejected(holder));
  return precedences.length === 0 ? all : reorder(all, precedences);
}
