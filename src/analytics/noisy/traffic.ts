import { HOUR_MS, MINUTE_MS } from "../../text/calendar.js";
import type { ActivityEvent } from "../activity.js";
import { startOfSpan } from "../periods.js";
import { type FirstImport, followImport, isImporting } from "./first-import.js";

/** A spike is the rate over this long, against the rate over the hour before. */
export const SPIKE_MS = 5 * MINUTE_MS;

/** Older calls are no evidence of what an agent is doing now. */
const SAMPLE_LIFETIME_MS = HOUR_MS;

interface Sample {
  readonly at: number;
  readonly count: number;
}

interface RetainSample extends Sample {
  readonly duplicates: number;
  readonly characters: number;
}

interface RecallSample extends Sample {
  readonly hits: number;
}

interface Minute {
  readonly at: number;
  /** All the items retained in it, and those of them that may still count as a spike. */
  retains: number;
  suspects: number;
}

/** What a bank's latest calls are judged by. It is stored as JSON. */
export interface Traffic extends FirstImport {
  /** Calls before this are never judged, however late a replica reports them. */
  judgedFrom: number;
  minutes: Minute[];
  /** The fewest of the latest calls that make a full sample. */
  retains: RetainSample[];
  recalls: RecallSample[];
}

export function parseTraffic(json: string | undefined): Traffic {
  const firstImport = { taken: 0, importStartsAt: 0, importEndsAt: 0 };
  return json === undefined
    ? { ...firstImport, judgedFrom: 0, minutes: [], retains: [], recalls: [] }
    : JSON.parse(json);
}

export function sumOf<Entry>(entries: readonly Entry[], read: (entry: Entry) => number): number {
  return entries.reduce((sum, entry) => sum + read(entry), 0);
}

function withSample<Each extends Sample>(samples: Each[], sample: Each, size: number): Each[] {
  const kept = [...samples, sample].filter(({ at }) => at > sample.at - SAMPLE_LIFETIME_MS);
  let spare = sumOf(kept, ({ count }) => count) - size;
  const first = kept.findIndex(({ count }) => {
    spare -= count;
    return spare < 0;
  });
  return kept.slice(first);
}

function minuteOf(traffic: Traffic, instant: number): Minute {
  const at = startOfSpan(instant, MINUTE_MS);
  const known = traffic.minutes.findLast((minute) => minute.at === at);
  if (known !== undefined) {
    return known;
  }
  const minute = { at, retains: 0, suspects: 0 };
  const recent = traffic.minutes.filter((each) => each.at > at - SPIKE_MS - HOUR_MS);
  traffic.minutes = [...recent, minute];
  return minute;
}

/** Adds a retain, and returns whether it is to be judged. */
export function addRetain(traffic: Traffic, event: ActivityEvent, sampleSize: number): boolean {
  const { at, retains: count, duplicates, characters } = event;
  const minute = minuteOf(traffic, at);
  minute.retains += count;
  const wasImporting = traffic.retains.some((sample) => isImporting(traffic, sample.at));
  followImport(traffic, event);
  const isImport = isImporting(traffic, at);
  if (wasImporting && !isImport) {
    traffic.retains = [];
  }
  if (at < traffic.judgedFrom || (isImport && event.isBulk)) {
    return false;
  }
  minute.suspects += isImport ? 0 : count;
  traffic.retains = withSample(traffic.retains, { at, count, duplicates, characters }, sampleSize);
  return true;
}

/** Adds a recall, and returns whether it is to be judged. */
export function addRecall(
  traffic: Traffic,
  { at, hits }: ActivityEvent,
  sampleSize: number,
): boolean {
  if (at < traffic.judgedFrom) {
    return false;
  }
  traffic.recalls = withSample(traffic.recalls, { at, count: 1, hits }, sampleSize);
  return true;
}

/** Drops the evidence so far. The hour's rate stays, as what later traffic is compared with. */
export function startAfresh(traffic: Traffic, from: number): void {
  traffic.judgedFrom = Math.max(traffic.judgedFrom, from);
  traffic.retains = [];
  traffic.recalls = [];
  for (const minute of traffic.minutes) {
    minute.suspects = 0;
  }
}
