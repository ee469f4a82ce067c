import fc from "fast-check";
import { expect, it } from "vitest";
import { SLICE_LIMITS, toSlices, toWindows } from "../../../src/providers/onnx/slices.js";

const repeated = fc
  .tuple(fc.constantFrom("a", " ", "word ", "😀", "\n"), fc.nat(1500))
  .map(([unit, times]) => unit.repeat(times));

it("keeps every slice within bounds, and the texts in order", () => {
  const limits = SLICE_LIMITS.embed;
  const property = fc.property(
    fc.array(fc.oneof(repeated, fc.string()), { size: "medium" }),
    (texts) => {
      const slices = toSlices(texts, limits);
      expect(slices.flat()).toEqual(texts);
      for (const slice of slices.filter((candidate) => candidate.length !== 1)) {
        expect(slice.length).toBeLessThanOrEqual(limits.texts);
        expect(slice.join("").length).toBeLessThanOrEqual(limits.length);
      }
    },
  );
  fc.assert(property, { seed: 1 });
});

it("cuts a text into windows of whole characters that need no more cutting", () => {
  const property = fc.property(fc.array(repeated), (parts) => {
    const windows = [...toWindows(parts.join(""))];
    expect(windows.join("")).toBe(parts.join(""));
    for (const window of windows) {
      expect(window.isWellFormed()).toBe(true);
      expect([...toWindows(window)]).toEqual([window]);
    }
  });
  fc.assert(property, { seed: 2 });
});
