import type { Activity } from "../ledger/tables/analytics.js";
import type { OperationReport } from "../memory/operation-report.js";
import { HOUR_MS } from "../text/calendar.js";

/** An item that was said longer ago than this is history being loaded, not a live turn. */
const BACKDATED_MS = HOUR_MS;

/** One operation, as analytics counts it. */
export interface ActivityEvent extends Readonly<Activity> {
  readonly bankId: string;
  readonly at: number;
  /** A retain of several items, or of one that is backdated. */
  readonly isBulk: boolean;
  readonly requestId: string;
}

/** Each is undefined where there was nothing to measure. */
export interface Rates {
  readonly recallHitRate: number | undefined;
  readonly avgRecallScore: number | undefined;
  readonly dedupRate: number | undefined;
  readonly avgContentLength: number | undefined;
  readonly recallToRetainRatio: number | undefined;
  readonly reflectSuccessRate: number | undefined;
}

const NO_ACTIVITY: Readonly<Activity> = {
  retains: 0,
  duplicates: 0,
  characters: 0,
  recalls: 0,
  hits: 0,
  top_scores: 0,
  reflects: 0,
  answers: 0,
};

function countsOf(report: OperationReport): Partial<Activity> | undefined {
  const { operation, items, duplicates, characters, hits, allHits } = report;
  if (operation === "retain") {
    return items === 0 ? undefined : { retains: items, duplicates, characters };
  }
  // Where other banks answered, this one may have been outranked or never searched: that is no miss.
  if (operation === "forget" || (hits === 0 && allHits > 0)) {
    return undefined;
  }
  return operation === "recall"
    ? { recalls: 1, hits: Number(hits > 0), top_scores: report.topScore }
    : { reflects: 1, answers: Number(report.isAnswered) };
}

/** Undefined for what says nothing of the bank's memory: failures, refusals and retries. */
export function toEvent(report: OperationReport, now: () => number): ActivityEvent | undefined {
  const counts = report.outcome === "ok" ? countsOf(report) : undefined;
  if (counts === undefined) {
    return undefined;
  }
  const { bankId, items, replays, refusals, occurredAt, call } = report;
  const at = now();
  const isBackdated = occurredAt !== undefined && occurredAt < at - BACKDATED_MS;
  const isBulk = isBackdated || items + replays + refusals.length > 1;
  return { ...NO_ACTIVITY, ...counts, bankId, at, isBulk, requestId: call.requestId };
}

export function sumActivity(parts: readonly Readonly<Activity>[]): Activity {
  const sum = { ...NO_ACTIVITY };
  for (const part of parts) {
    sum.retains += part.retains;
    sum.duplicates += part.duplicates;
    sum.characters += part.characters;
    sum.recalls += part.recalls;
    sum.hits += part.hits;
    sum.top_scores += part.top_scores;
    sum.reflects += part.reflects;
    sum.answers += part.answers;
  }
  return sum;
}

function ratio(part: number, whole: number): number | undefined {
  return whole === 0 ? undefined : part / whole;
}

export function ratesOf(activity: Activity): Rates {
  return {
    recallHitRate: ratio(activity.hits, activity.recalls),
    avgRecallScore: ratio(activity.top_scores, activity.hits),
    dedupRate: ratio(activity.duplicates, activity.retains),
    avgContentLength: ratio(activity.characters, activity.retains),
    recallToRetainRatio: ratio(activity.recalls, activity.retains),
    reflectSuccessRate: ratio(activity.answers, activity.reflects),
  };
}
