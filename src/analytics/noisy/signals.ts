import type { NoisyAgentPolicy } from "../../config/sections/analytics.js";
import { HOUR_MS, MINUTE_MS } from "../../text/calendar.js";
import type { ActivityEvent } from "../activity.js";
import { startOfSpan } from "../periods.js";
import { isImporting } from "./first-import.js";
import { addRecall, addRetain, SPIKE_MS, sumOf, type Traffic } from "./traffic.js";

export type Signal = "retain_spike" | "high_dedup_rate" | "short_content" | "low_recall_hit_rate";

function isSpike({ minutes }: Traffic, at: number, policy: NoisyAgentPolicy): boolean {
  const boundary = startOfSpan(at, MINUTE_MS) - SPIKE_MS;
  const recent = sumOf(minutes, (minute) => (minute.at > boundary ? minute.suspects : 0));
  const before = sumOf(minutes, (minute) => (minute.at > boundary ? 0 : minute.retains));
  return (
    recent >= policy.sample_size &&
    recent * HOUR_MS > policy.retain_spike_multiplier * before * SPIKE_MS
  );
}

function judgeRetain(traffic: Traffic, event: ActivityEvent, policy: NoisyAgentPolicy): Signal[] {
  const { retains } = traffic;
  const count = sumOf(retains, (sample) => sample.count);
  const isFull = count >= policy.sample_size;
  // Even one at a time, an import may be fast and its turns short. It does not say one thing forever.
  const isImport = isImporting(traffic, event.at);
  const dedupRate = sumOf(retains, (sample) => sample.duplicates) / count;
  const meanLength = sumOf(retains, (sample) => sample.characters) / count;
  const longestMean = Math.max(meanLength, event.characters / event.retains);
  const signals: Signal[] = [];
  if (!isImport && isSpike(traffic, event.at, policy)) {
    signals.push("retain_spike");
  }
  if (isFull && event.duplicates > 0 && dedupRate > policy.max_dedup_rate) {
    signals.push("high_dedup_rate");
  }
  if (isFull && !isImport && longestMean < policy.min_avg_content_length) {
    signals.push("short_content");
  }
  return signals;
}

function judgeRecall(
  { recalls }: Traffic,
  event: ActivityEvent,
  policy: NoisyAgentPolicy,
): Signal[] {
  const hitRate = sumOf(recalls, (sample) => sample.hits) / recalls.length;
  const isLow = recalls.length >= policy.sample_size && hitRate < policy.min_recall_hit_rate;
  return isLow && event.hits === 0 ? ["low_recall_hit_rate"] : [];
}

/**
 * Adds a call to a bank's traffic, and returns the signals that it trips. Only a call that shows the
 * fault itself trips one, so that a sound call is never blamed for those before it.
 */
export function judge(traffic: Traffic, event: ActivityEvent, policy: NoisyAgentPolicy): Signal[] {
  if (event.retains > 0 && addRetain(traffic, event, policy.sample_size)) {
    return judgeRetain(traffic, event, policy);
  }
  if (event.recalls > 0 && addRecall(traffic, event, policy.sample_size)) {
    return judgeRecall(traffic, event, policy);
  }
  return [];
}
