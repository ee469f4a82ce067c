import { type Rates, ratesOf } from "./activity.js";
import type { Measurements } from "./assess-bank.js";

/** What each part weighs. Whether recalls find anything, and how well, is half of it. */
const WEIGHTS = { hits: 0.3, score: 0.2, novelty: 0.15, answers: 0.15, length: 0.1, use: 0.1 };

/** From these on, longer memories and more recalls for each retain add nothing. */
const FULL_LENGTH = 200;
const FULL_RECALLS_PER_RETAIN = 2;

/** Neither good nor bad: a bank with no traffic, or the recalls of one that has had none. */
const UNKNOWN = 0.5;

const HEALTHY_FROM = 0.7;
const WARNING_FROM = 0.4;

/** Keeps the last bits of a sum from deciding a status. */
const PRECISION = 10_000;

export interface Metrics extends Rates {
  readonly retainRate: number;
  readonly memoryCount: number;
  readonly entityCount: number;
  readonly staleness: number;
}

export function metricsOf({ activity, hours, holdings }: Measurements): Metrics {
  const { total, active, entities } = holdings.census;
  return {
    ...ratesOf(activity),
    retainRate: activity.retains / hours,
    memoryCount: total,
    entityCount: entities,
    staleness: total === 0 ? 0 : (total - active) / total,
  };
}

export function isIdle({ activity }: Measurements): boolean {
  return activity.retains + activity.recalls + activity.reflects === 0;
}

/** From 0 to 1. A bank is not marked down for making no retains or no reflections. */
export function scoreOf(measurements: Measurements): number {
  if (isIdle(measurements)) {
    return UNKNOWN;
  }
  const rates = ratesOf(measurements.activity);
  const topScore = rates.recallHitRate === undefined ? UNKNOWN : (rates.avgRecallScore ?? 0);
  const length = rates.avgContentLength ?? FULL_LENGTH;
  const use = rates.recallToRetainRatio ?? FULL_RECALLS_PER_RETAIN;
  const score =
    WEIGHTS.hits * (rates.recallHitRate ?? UNKNOWN) +
    WEIGHTS.score * topScore +
    WEIGHTS.novelty * (1 - (rates.dedupRate ?? 0)) +
    WEIGHTS.answers * (rates.reflectSuccessRate ?? 1) +
    WEIGHTS.length * Math.min(length / FULL_LENGTH, 1) +
    WEIGHTS.use * Math.min(use / FULL_RECALLS_PER_RETAIN, 1);
  return Math.round(score * PRECISION) / PRECISION;
}

export function statusOf(score: number): "healthy" | "warning" | "unhealthy" {
  if (score >= HEALTHY_FROM) {
    return "healthy";
  }
  return score >= WARNING_FROM ? "warning" : "unhealthy";
}
