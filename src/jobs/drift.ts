import { createHash } from "node:crypto";
import { isDeepStrictEqual } from "node:util";
import { crc32 } from "node:zlib";
import { type DriftSources, type KeyedRevision, NOT_EMBEDDED } from "./drift-sources.js";

/** So many that a little drift, or live traffic, touches few of them. */
const BUCKETS = 2 ** 16;

/** The most entries that are compared one by one at a time, which takes some tens of megabytes. */
const MAX_HELD = 200_000;

export interface DriftCounts {
  missing: number;
  stale: number;
  extra: number;
}

/** A version's revision on each side. Undefined on the side that lacks it. */
interface Difference {
  expected: number | undefined;
  stored: number | undefined;
}

/** Not a CRC, which is linear: the same change to two entries of a bucket would cancel out. */
function checksumOf(key: string, revision: number): number {
  return createHash("sha256").update(`${key} ${revision}`).digest().readInt32LE();
}

function bucketOf(key: string): number {
  return crc32(key) % BUCKETS;
}

/** Finds the buckets whose two sides differ, in groups of about `maxHeld` entries at most. */
async function findUnequalBuckets(sources: DriftSources, maxHeld: number): Promise<Set<number>[]> {
  const buckets = Array.from({ length: BUCKETS }, () => ({ checksum: 0, size: 0 }));
  for (const side of [sources.expected, sources.stored]) {
    for await (const page of side()) {
      for (const [key, revision] of page) {
        const bucket = buckets[bucketOf(key)];
        if (bucket !== undefined) {
          bucket.checksum ^= checksumOf(key, revision);
          bucket.size++;
        }
      }
    }
  }
  const groups: Set<number>[] = [];
  let held = Number.POSITIVE_INFINITY;
  for (const [index, { checksum, size }] of buckets.entries()) {
    if (checksum !== 0) {
      if (held + size > maxHeld) {
        groups.push(new Set());
        held = 0;
      }
      groups.at(-1)?.add(index);
      held += size;
    }
  }
  return groups;
}

async function collect(
  pages: AsyncIterable<KeyedRevision[]>,
  isSelected: (key: string) => boolean,
): Promise<Map<string, number>> {
  const revisions = new Map<string, number>();
  for await (const page of pages) {
    for (const [key, revision] of page.filter(([each]) => isSelected(each))) {
      revisions.set(key, revision);
    }
  }
  return revisions;
}

async function findDifferences(
  sources: DriftSources,
  isSelected: (key: string) => boolean,
): Promise<Map<string, Difference>> {
  // In this order, a change that the ledger showed has a task still, or has reached the store.
  const expected = await collect(sources.expected(), isSelected);
  const pending = new Set<string>();
  for await (const keys of sources.pendingKeys()) {
    for (const key of keys.filter(isSelected)) {
      pending.add(key);
    }
  }
  const stored = await collect(sources.stored(), isSelected);
  const differences = new Map<string, Difference>();
  for (const key of [...expected.keys(), ...stored.keys()]) {
    if (expected.get(key) !== stored.get(key) && !pending.has(key)) {
      differences.set(key, { expected: expected.get(key), stored: stored.get(key) });
    }
  }
  return differences;
}

function kindOf({ expected, stored }: Difference): keyof DriftCounts {
  if (expected === undefined) {
    return "extra";
  }
  return stored === undefined || expected === NOT_EMBEDDED ? "missing" : "stale";
}

/**
 * Counts the differences between the ledger and an index that no pending task will mend. One pass
 * compares checksums, and only entries in unequal buckets are ever held. A difference counts when
 * it is seen twice unchanged, which a write that passes by meanwhile cannot cause.
 */
export async function countDrift(sources: DriftSources, maxHeld = MAX_HELD): Promise<DriftCounts> {
  const counts = { missing: 0, stale: 0, extra: 0 };
  for (const group of await findUnequalBuckets(sources, maxHeld)) {
    const suspects = await findDifferences(sources, (key) => group.has(bucketOf(key)));
    const again =
      suspects.size > 0 ? await findDifferences(sources, (key) => suspects.has(key)) : [];
    for (const [key, difference] of again) {
      if (isDeepStrictEqual(difference, suspects.get(key))) {
        counts[kindOf(difference)]++;
      }
    }
  }
  return counts;
}
