import { exactSearch, MetricKind } from "usearch";
import {
  type EntryAttributes,
  type EntryFilter,
  matchesFilter,
  type ScoredId,
} from "../../spi/index-entry.js";
import type { VectorEntry } from "../../spi/vector-store.js";

/** Extra rows to ask for, since chunks of one entry and entries that fail the filter take places. */
const OVERFETCH = 4;

/** When more than this share of the rows lie within a time range, one scan of all is quicker than copying them. */
const WIDE_RANGE = 0.5;

/** Growing by half wastes less than doubling, and still copies each row only a few times. */
const GROWTH = 1.5;

/** Rows share one scale, so a scan needs only inner products, which take half as long as cosines. */
const BYTE_SCALE = 127;

interface Entry {
  readonly id: string;
  readonly attributes: EntryAttributes;
  readonly rows: number[];
}

interface Search {
  readonly query: Int8Array;
  /** The inner product that stands for a cosine of 1. */
  readonly unit: number;
  readonly filter: EntryFilter;
  readonly limit: number;
}

/** One bank's vectors, searched exactly. */
export interface VectorMatrix {
  upsert(entry: VectorEntry): void;
  remove(id: string): void;
  search(vector: Float32Array, filter: EntryFilter, limit: number): ScoredId[];
}

function largestOf(vector: Float32Array): number {
  let largest = 0;
  for (let index = 0; index < vector.length; index++) {
    largest = Math.max(largest, Math.abs(vector[index] ?? 0));
  }
  return largest;
}

/** One byte a dimension makes a scan over twice as fast, and moves a cosine by about 0.002. */
function quantize(vector: Float32Array, scale: number, bytes: Int8Array): Int8Array {
  for (let index = 0; index < vector.length; index++) {
    bytes[index] = Math.floor((vector[index] ?? 0) * scale + 0.5);
  }
  return bytes;
}

export function createVectorMatrix(dimensions: number): VectorMatrix {
  const entries = new Map<string, Entry>();
  /** The entry that each row belongs to. Rows are kept packed, so that a scan meets no holes. */
  const owners: Entry[] = [];
  /** When each row was said. A filter by time is met without a look at the entries outside it. */
  const saidAts: number[] = [];
  let matrix = new Int8Array(0);

  function rowAt(row: number): Int8Array {
    return matrix.subarray(row * dimensions, (row + 1) * dimensions);
  }

  function remove(id: string): void {
    const lastFirst = entries.get(id)?.rows.toSorted((left, right) => right - left) ?? [];
    for (const row of lastFirst) {
      const moved = owners.pop();
      saidAts.pop();
      const lastRow = owners.length;
      if (moved !== undefined && row !== lastRow) {
        rowAt(row).set(rowAt(lastRow));
        owners[row] = moved;
        saidAts[row] = moved.attributes.saidAt;
        moved.rows[moved.rows.lastIndexOf(lastRow)] = row;
      }
      rowAt(lastRow).fill(0);
    }
    entries.delete(id);
  }

  function upsert({ id, attributes, vectors }: VectorEntry): void {
    remove(id);
    const needed = (owners.length + vectors.length) * dimensions;
    if (needed > matrix.length) {
      const grown = new Int8Array(Math.ceil(needed * GROWTH));
      grown.set(matrix);
      matrix = grown;
    }
    const entry = { id, attributes, rows: vectors.map((_, index) => owners.length + index) };
    for (const vector of vectors) {
      quantize(vector, BYTE_SCALE, rowAt(owners.length));
      owners.push(entry);
      saidAts.push(attributes.saidAt);
    }
    entries.set(id, entry);
  }

  /** The best entries that pass the filter, among the `rowCount` nearest rows. `rows` must start its buffer. */
  function scan(
    rows: Int8Array,
    rowOwners: readonly Entry[],
    { query, unit, filter, limit }: Search,
    rowCount: number,
  ): ScoredId[] {
    const wanted = Math.min(rowCount, rowOwners.length);
    if (wanted === 0) {
      return [];
    }
    const { keys, distances } = exactSearch(rows, query, dimensions, wanted, MetricKind.IP, 1);
    const seen = new Set<Entry>();
    const best: ScoredId[] = [];
    for (let rank = 0; rank < wanted && best.length < limit; rank++) {
      const owner = rowOwners[Number(keys[rank])];
      if (owner !== undefined && !seen.has(owner) && matchesFilter(owner.attributes, filter)) {
        seen.add(owner);
        const cosine = (1 - (distances[rank] ?? 1)) / unit;
        best.push({ id: owner.id, score: Math.max(-1, Math.min(1, cosine)) });
      }
    }
    return best;
  }

  function rowsInRange({ saidFrom = -Infinity, saidTo = Infinity }: EntryFilter): number[] {
    const rows: number[] = [];
    for (let row = 0; row < saidAts.length; row++) {
      const saidAt = saidAts[row] ?? 0;
      if (saidAt >= saidFrom && saidAt <= saidTo) {
        rows.push(row);
      }
    }
    return rows;
  }

  /** Copies out those of some rows that pass the filter, and scans them until enough entries are found. */
  function scanPassing(candidates: readonly number[], search: Search): ScoredId[] {
    const rowOwners: Entry[] = [];
    const passing = candidates.filter((row) => {
      const owner = owners[row];
      return owner && matchesFilter(owner.attributes, search.filter) && rowOwners.push(owner) > 0;
    });
    const rows = new Int8Array(passing.length * dimensions);
    for (const [index, row] of passing.entries()) {
      rows.set(rowAt(row), index * dimensions);
    }
    for (let rowCount = search.limit * OVERFETCH; ; rowCount *= OVERFETCH) {
      const best = scan(rows, rowOwners, search, rowCount);
      if (best.length >= search.limit || rowCount >= rowOwners.length) {
        return best;
      }
    }
  }

  function search(vector: Float32Array, filter: EntryFilter, limit: number): ScoredId[] {
    const scale = BYTE_SCALE / largestOf(vector);
    const query = quantize(vector, scale, new Int8Array(dimensions));
    const asked = { query, unit: scale * BYTE_SCALE, filter, limit };
    const hasRange = filter.saidFrom !== undefined || filter.saidTo !== undefined;
    const inRange = hasRange ? rowsInRange(filter) : undefined;
    if (inRange !== undefined && inRange.length <= owners.length * WIDE_RANGE) {
      return scanPassing(inRange, asked);
    }
    const allRows = matrix.subarray(0, owners.length * dimensions);
    const nearest = scan(allRows, owners, asked, limit * OVERFETCH);
    const isEnough = nearest.length >= limit || owners.length <= limit * OVERFETCH;
    return isEnough ? nearest : scanPassing(inRange ?? rowsInRange(filter), asked);
  }

  return { upsert, remove, search };
}
