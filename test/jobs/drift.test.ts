import { expect, test } from "vitest";
import { countDrift } from "../../src/jobs/drift.js";
import type { KeyedRevision } from "../../src/jobs/drift-sources.js";

function range(from: number, to: number, revision = 1): KeyedRevision[] {
  return Array.from({ length: to - from }, (_, index) => [`bank ${from + index}`, revision]);
}

function sourcesOf(expected: KeyedRevision[], stored: KeyedRevision[], pending: string[] = []) {
  const sources = {
    scans: 0,
    async *expected() {
      yield expected;
    },
    async *stored() {
      sources.scans++;
      yield stored;
    },
    async *pendingKeys() {
      yield pending;
    },
  };
  return sources;
}

test("reads an index that agrees with the ledger only once", async () => {
  const sources = sourcesOf(range(0, 500), range(0, 500).reverse());
  expect(await countDrift(sources)).toEqual({ missing: 0, stale: 0, extra: 0 });
  expect(sources.scans).toBe(1);
});

test("counts exactly when the drift is more than it may hold at once", async () => {
  const stored = [...range(300, 400, 2), ...range(400, 1050)];
  const sources = sourcesOf(range(0, 1000), stored, ["bank 0", "bank 300", "bank 1000"]);
  expect(await countDrift(sources, 100)).toEqual({ missing: 299, stale: 99, extra: 49 });
  expect(sources.scans).toBeGreaterThan(3);
});
