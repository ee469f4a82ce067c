import { describe, expect, it } from "vitest";
import { type ActivityEvent, sumActivity } from "../../src/analytics/activity.js";
import { judge } from "../../src/analytics/noisy/signals.js";
import { parseTraffic } from "../../src/analytics/noisy/traffic.js";
import { DEFAULT_NOISY_AGENT } from "../../src/config/sections/analytics.js";
import { MINUTE_MS } from "../../src/text/calendar.js";

const SOUND = { retains: 1, characters: 50 };
const REPEAT = { ...SOUND, duplicates: 1 };
const BATCH = { retains: 100, duplicates: 90, characters: 200, isBulk: true };

/** Sends calls at a minute, and gives the signals that any of them trips. */
function newBank(policy = {}) {
  const traffic = parseTraffic(undefined);
  return (minute: number, count: number, fields: Partial<ActivityEvent>) => {
    const call = { bankId: "b", requestId: "", isBulk: false, at: (minute + 1) * MINUTE_MS };
    const event = { ...sumActivity([]), ...call, ...fields };
    const signals = Array.from({ length: count }, () =>
      judge(traffic, event, { ...DEFAULT_NOISY_AGENT, ...policy }),
    );
    return [...new Set(signals.flat())];
  };
}

/** A bank that is past its first import, and has taken 10 items a minute from minute 100 to 199. */
function busyBank(policy = {}) {
  const send = newBank(policy);
  send(0, 100, SOUND);
  for (let minute = 100; minute < 200; minute++) {
    send(minute, 10, SOUND);
  }
  return send;
}

describe("the signals of a noisy agent", () => {
  it.each([
    [{}, 250],
    [{ retain_spike_multiplier: 3 }, 150],
  ])("with %j, put a spike above %i items in five minutes, after 50", (policy, limit) => {
    const send = busyBank(policy);
    // The four minutes before hold 40.
    expect(send(200, limit - 40, SOUND)).toEqual([]);
    expect(send(200, 1, SOUND)).toEqual(["retain_spike"]);
  });

  it("need more than 80 duplicates among the last 100 items", () => {
    const send = busyBank();
    expect(send(200, 80, REPEAT)).toEqual([]);
    expect(send(200, 1, REPEAT)).toEqual(["high_dedup_rate"]);
    expect(send(200, 1, SOUND)).toEqual([]);
  });

  it("need a mean below 20 characters", () => {
    const send = busyBank();
    expect(send(200, 100, { retains: 1, characters: 20 })).toEqual([]);
    expect(send(200, 1, { retains: 1, characters: 19 })).toEqual(["short_content"]);
  });

  it("need fewer than 20 hits in the last 100 recalls", () => {
    const send = busyBank();
    send(200, 20, { recalls: 1, hits: 1 });
    expect(send(200, 80, { recalls: 1 })).toEqual([]);
    expect(send(200, 1, { recalls: 1 })).toEqual(["low_recall_hit_rate"]);
  });

  it("pass over a quiet bank's few writes a day, however poor", () => {
    const send = busyBank();
    const days = Array.from({ length: 30 }, (_, day) => (day + 1) * 1440);
    expect(days.flatMap((minute) => send(minute, 20, { ...REPEAT, characters: 2 }))).toEqual([]);
  });

  it("pass over a first import of hours, long after a trial, and not over a second", () => {
    const send = newBank();
    send(0, 3, SOUND);
    const minutes = Array.from({ length: 300 }, (_, minute) => 5000 + minute);
    expect(minutes.flatMap((minute) => send(minute, 5, BATCH))).toEqual([]);
    expect(send(5302, 1, SOUND)).toEqual([]);
    expect(send(6000, 1, BATCH)).toEqual(["retain_spike", "high_dedup_rate", "short_content"]);
  });

  it("do not hold an import's short turns against the next one", () => {
    const send = newBank();
    const short = { retains: 1, characters: 2 };
    expect(send(0, 1, short)).toEqual([]);
    expect(send(55, 500, short)).toEqual([]);
    expect(send(61, 5, short)).toEqual([]);
  });
});
