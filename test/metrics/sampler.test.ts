import { afterEach, beforeEach, describe, expect, it, vi } from "vitest";
import { createSampler } from "../../src/metrics/sampler.js";

describe("a sampler", () => {
  beforeEach(() => void vi.useFakeTimers());
  afterEach(() => void vi.useRealTimers());

  it("answers while a reading hangs, at first with the one before, and starts no other", async () => {
    const read = vi.fn(() => new Promise<number>(() => {})).mockResolvedValueOnce(7);
    const sample = createSampler(read, () => {});
    expect(await sample()).toBe(7);
    const waiting = sample();
    await vi.advanceTimersByTimeAsync(1000);
    expect(await waiting).toBe(7);
    await vi.advanceTimersByTimeAsync(8000);
    expect(await sample()).toBeUndefined();
    expect(read).toHaveBeenCalledTimes(2);
  });

  it("reuses a reading for longer the more it cost", async () => {
    let count = 0;
    const read = async () => {
      vi.advanceTimersByTime(100);
      return ++count;
    };
    const sample = createSampler(read, () => {});
    await sample();
    vi.advanceTimersByTime(1999);
    expect(await sample()).toBe(1);
    vi.advanceTimersByTime(1);
    expect(await sample()).toBe(2);
  });
});
