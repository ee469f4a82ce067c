import { describe, expect, it } from "vitest";
import { percentile, slope } from "../../bench/speed/load/statistics.js";

describe("percentile", () => {
  const descending = Array.from({ length: 100 }, (_, index) => 100 - index);

  it.each([7, 50, 95, 99, 100])("of 1 to 100, in any order, is %d at that percent", (percent) => {
    expect(percentile(descending, percent)).toBe(percent);
  });

  it("is one of the values, never a mean of two", () => {
    expect(percentile([1, 2, 10, 20], 50)).toBe(2);
    expect(percentile([1, 2, 10, 20], 51)).toBe(10);
  });

  it("is the least value at 0, and undefined for no values", () => {
    expect(percentile([3, 2], 0)).toBe(2);
    expect(percentile([], 50)).toBeUndefined();
  });
});

describe("slope", () => {
  const atSteps = (values: number[]) => values.map((y, x) => [x, y] as const);

  it("follows the trend of all points, and not the two ends", () => {
    expect(slope(atSteps([100, 104, 102, 106]))).toBeCloseTo(1.6);
  });

  it("is 0 for a level series", () => {
    expect(slope(atSteps([500, 500, 500]))).toBe(0);
  });

  it("is undefined with fewer than two points", () => {
    expect(slope([])).toBeUndefined();
    expect(slope(atSteps([500]))).toBeUndefined();
  });
});
