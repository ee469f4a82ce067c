import { create } from "@bufbuild/protobuf";
import { timestampFromMs } from "@bufbuild/protobuf/wkt";
import {
  type QualityDataPoint,
  QualityDataPointSchema,
} from "../../gen/astrocyte/v1/analytics_pb.js";
import { loadActivity } from "../ledger/analytics/activity.js";
import { DAY_MS, dayOf, formatDay, HOUR_MS } from "../text/calendar.js";
import { ratesOf, sumActivity } from "./activity.js";
import type { AnalyticsDependencies } from "./dependencies.js";
import { groupBy } from "./group-by.js";
import { startOfLastDays, startOfSpan } from "./periods.js";

export const GRANULARITIES = ["hourly", "daily", "weekly"] as const;

type Granularity = (typeof GRANULARITIES)[number];

const STEPS: Record<Granularity, number> = { hourly: HOUR_MS, daily: DAY_MS, weekly: 7 * DAY_MS };

/** 5 January 1970, which steps are counted from. */
const FIRST_MONDAY = 4 * DAY_MS;

/** A bank's traffic in the last `days` UTC days, with a point for each step, quiet ones too. */
export async function loadTrend(
  { ledger, now }: AnalyticsDependencies,
  bankId: string,
  days: number,
  granularity: Granularity,
): Promise<QualityDataPoint[]> {
  const at = now();
  const from = startOfLastDays(days, at);
  const stepMs = STEPS[granularity];
  const stepOf = (instant: number): number =>
    startOfSpan(instant - FIRST_MONDAY, stepMs) + FIRST_MONDAY;
  const spanMs = Math.min(stepMs, DAY_MS);
  const rows = await ledger.read((session) => loadActivity(session, bankId, spanMs, from));
  const byStep = groupBy(rows, (row) => stepOf(row.starts_at));
  const points: QualityDataPoint[] = [];
  for (let step = stepOf(from); step <= at; step += stepMs) {
    const start = Math.max(step, from);
    const activity = sumActivity(byStep.get(step) ?? []);
    const { recallHitRate, avgRecallScore, dedupRate, reflectSuccessRate } = ratesOf(activity);
    points.push(
      create(QualityDataPointSchema, {
        date: formatDay(dayOf(start, "")),
        startTime: timestampFromMs(start),
        retainCount: activity.retains,
        recallCount: activity.recalls,
        reflectCount: activity.reflects,
        recallHitRate,
        avgRecallScore,
        dedupRate,
        reflectSuccessRate,
      }),
    );
  }
  return points;
}
