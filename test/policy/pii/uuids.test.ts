import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { createPiiScanner } from "../../../src/policy/pii/scan.js";

describe("UUIDs", () => {
  it("are never taken for personal data", () => {
    const scan = createPiiScanner();
    const random = fc.sample(fc.noBias(fc.uuid()), { seed: 1, numRuns: 30_000 });
    const likeIbans = [
      "ee41c7f9-ca08-4eb6-858d-c6dd4f245aa6",
      "69d6019e-faf0-4f52-be11-644c4e75ef41",
    ];
    expect([...likeIbans, ...random].filter((uuid) => scan(uuid).length > 0)).toEqual([]);
  });
});
