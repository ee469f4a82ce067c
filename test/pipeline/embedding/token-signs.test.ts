import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { packSigns, unpackSigns } from "../../../src/ledger/signs.js";
import {
  createSignMatcher,
  keepContentSigns,
} from "../../../src/pipeline/embedding/token-signs.js";

const SEEDED = { seed: 7, numRuns: 50 };

describe("token signs", () => {
  it("are matched as the vectors of ones and minus ones that they stand for", () => {
    // Twelve dimensions leave half of a row's second byte unused.
    const vector = fc.array(fc.integer({ min: 1, max: 9 }), { minLength: 12, maxLength: 12 });
    const rows = fc.array(fc.integer({ min: 0, max: 4095 }), { maxLength: 5 });
    const property = fc.property(vector, rows, (values, bits) => {
      const cosines = bits.map(
        (row) =>
          values.reduce((sum, value, index) => sum + ((row >> index) & 1 ? value : -value), 0) /
          (Math.hypot(...values) * Math.sqrt(12)),
      );
      const signs = Uint8Array.from(bits.flatMap((row) => [row & 255, row >> 8]));
      expect(createSignMatcher(Float32Array.from(values))(signs)).toBeCloseTo(
        Math.max(0, ...cosines) / Math.sqrt(2 / Math.PI),
        4,
      );
    });
    fc.assert(property, SEEDED);
  });

  it("are kept for content words only, and refused if they do not fit the tokens", () => {
    const words = ["The", "kiln", ",", "7"];
    const sketch = { vector: new Float32Array(8), words, signs: Uint8Array.of(1, 2, 3, 4) };

    expect([...keepContentSigns(sketch, 8)]).toEqual([2, 4]);
    expect(() => keepContentSigns(sketch, 16)).toThrow("do not match its tokens");
  });

  it("come back from the ledger's form chunk by chunk, empty ones too", () => {
    const property = fc.property(fc.array(fc.uint8Array()), (chunks) => {
      expect(unpackSigns(packSigns(chunks)).map((signs) => [...signs])).toEqual(
        chunks.map((signs) => [...signs]),
      );
    });
    fc.assert(property, SEEDED);
  });
});
