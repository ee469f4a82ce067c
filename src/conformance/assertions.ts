import assert from "node:assert/strict";
import { inspect, isDeepStrictEqual } from "node:util";
import type { ScoredId } from "../spi/index-entry.js";

/** Enough of a long list to recognise it. */
const SHOWN_ITEMS = 12;

/** A value on one line, with control characters escaped. */
export function show(value: unknown): string {
  return inspect(value, {
    depth: 4,
    maxArrayLength: SHOWN_ITEMS,
    compact: true,
    breakLength: Number.POSITIVE_INFINITY,
  });
}

/** Fails with the broken `rule` and both values, unless they are deeply equal. */
export function assertSame(actual: unknown, expected: unknown, rule: string): void {
  if (!isDeepStrictEqual(actual, expected)) {
    assert.fail(`${rule}: expected ${show(expected)}, got ${show(actual)}`);
  }
}

/** As `assertSame`, for lists in any order. `expected` has no repeats. */
export function assertMembers(
  actual: readonly string[],
  expected: readonly string[],
  rule: string,
): void {
  const missing = new Set(expected);
  const surplus = actual.filter((member) => !missing.delete(member));
  if (missing.size > 0 || surplus.length > 0) {
    assert.fail(`${rule}: missing ${show([...missing])}, unexpected or repeated ${show(surplus)}`);
  }
}

/** Fails unless the scores are numbers that never rise, and no id comes twice. */
export function assertRanked(hits: readonly ScoredId[]): void {
  const seen = new Set<string>();
  let previous = Number.POSITIVE_INFINITY;
  for (const { id, score } of hits) {
    assert.ok(Number.isFinite(score), `A score must be a finite number, got ${show(score)}`);
    assert.ok(score <= previous, `Hits must come best first, got ${score} after ${previous}`);
    assert.ok(!seen.has(id), `Each entry must come once, got ${show(id)} again`);
    seen.add(id);
    previous = score;
  }
}
