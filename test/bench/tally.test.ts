import { expect, it } from "vitest";
import { countFailures, createTally, FailedCall } from "../../bench/speed/load/tally.js";

function tallyOnOwnClock() {
  let nowMs = 1_000;
  const taking = (durationMs: number, error?: Error) => async () => {
    nowMs += durationMs;
    if (error !== undefined) {
      throw error;
    }
    return "reply";
  };
  return { tally: createTally(() => nowMs), taking };
}

it("has no figures before any call", () => {
  expect(createTally().summary()).toEqual({ calls: 0, failures: {} });
});

it("counts items towards throughput, and leaves out the time between rounds", async () => {
  const { tally, taking } = tallyOnOwnClock();
  await tally.during(() => tally.call(taking(100), { items: 20 }));
  await taking(5_000)();
  await tally.during(() => tally.call(taking(400), { items: 30 }));

  expect(tally.summary()).toMatchObject({ calls: 2, perSecond: 100, p50Ms: 100, maxMs: 400 });
});

it("charges a call for starting late", async () => {
  const { tally, taking } = tallyOnOwnClock();

  expect(await tally.call(taking(10), { dueAt: 970 })).toBe("reply");
  expect(tally.summary().p50Ms).toBe(40);
});

it("counts failures by cause, and lets none pass for a fast call", async () => {
  const { tally, taking } = tallyOnOwnClock();
  await tally.during(async () => {
    await tally.call(taking(98));
    expect(await tally.call(taking(1, new FailedCall("overloaded")))).toBeUndefined();
    await tally.call(taking(1, new FailedCall("overloaded")));
    tally.fail("no hits");
  });

  const summary = tally.summary();
  expect(summary).toMatchObject({ calls: 1, perSecond: 10, p50Ms: 98 });
  expect(summary.failures).toEqual({ overloaded: 2, "no hits": 1 });
  expect(countFailures(summary)).toBe(3);
});

it("passes on an error that is not a failed call", async () => {
  const { tally, taking } = tallyOnOwnClock();

  await expect(tally.call(taking(1, new TypeError("a bug")))).rejects.toThrow("a bug");
  expect(tally.summary().failures).toEqual({});
});

it("pools the rounds that another process timed", () => {
  const tally = createTally();
  const from = (first: number) => Array.from({ length: 50 }, (_, index) => first + index);
  tally.addRound({ durationsMs: from(51), elapsedMs: 1_500 }, 10);
  tally.addRound({ durationsMs: from(1), elapsedMs: 500 }, 10);

  expect(tally.summary()).toEqual({
    calls: 100,
    perSecond: 500,
    p50Ms: 50,
    p95Ms: 95,
    p99Ms: 99,
    maxMs: 100,
    failures: {},
  });
});
