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

/** Growing by half wastes less than doubling, and still copies each row only a few times. */
const GROWTH = 1.5;

interface Entry {
  readonly id: string;
  readonly attributes: EntryAttributes;
  readonly rows: number[];
}

/** One bank's vectors, searched exactly. */
export interface VectorMatrix {
  upsert(entry: VectorEntry): void;
  remove(id: string): void;
  search(vector: Float32Array, filter: EntryFilter, limit: number): ScoredId[];
}

/** One byte a dimension makes a scan over twice as fast, and moves a cosine by under 0.01. */
function quantize(vector: Float32Array): Int8Array {
  let largest = 0;
  for (const value of vector) {
    largest = Math.max(largest, Math.abs(value));
  }
  const bytes = new Int8Array(vector.length);
  for (let index = 0; index < vector.length; index++) {
    bytes[index] = Math.round(((vector[index] ?? 0) / largest) * 127);
  }
  return bytes;
}

export function createVectorMatrix(dimensions: number): VectorMatrix {
  const entries = new Map<string, Entry>();
  /** The entry that each row belongs to. Rows are kept packed, so that a scan meets no holes. */
  const owners: Entry[] = [];
  let matrix = new Int8Array(0);

  function rowAt(row: number): Int8Array {
    return matrix.subarray(row * dimensions, (row + 1) * dimensions);
  }

  function remove(id: string): void {
    const lastFirst = entries.get(id)?.rows.toSorted((left, right) => right - left) ?? [];
    for (const row of lastFirst) {
      const moved = owners.pop();
      const lastRow = owners.length;
      if (moved !== undefined && row !== lastRow) {
        rowAt(row).set(rowAt(lastRow));
        owners[row] = moved;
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
      rowAt(owners.length).set(quantize(vector));
      owners.push(entry);
    }
    entries.set(id, entry);
  }

  /** The entries of the `rowCount` nearest rows, best first. `rows` must start its buffer. */
  function scan(
    rows: Int8Array,
    rowOwners: readonly Entry[],
    query: Int8Array,
    rowCount: number,
  ): Map<Entry, number> {
    const best = new Map<Entry, number>();
    const wanted = Math.min(rowCount, rowOwners.length);
    if (wanted > 0) {
      const { keys, distances } = exactSearch(rows, query, dimensions, wanted, MetricKind.Cos, 1);
      keys.forEach((row, rank) => {
        const owner = rowOwners[Number(row)];
        if (owner !== undefined && !best.has(owner)) {
          best.set(owner, 1 - (distances[rank] ?? 1));
        }
      });
    }
    return best;
  }

  /** Copies out the rows that pass a filter, and scans those until `limit` entries are found. */
  function scanPassing(query: Int8Array, filter: EntryFilter, limit: number): Map<Entry, number> {
    const passing = [...entries.values()].filter((entry) =>
      matchesFilter(entry.attributes, filter),
    );
    const rowOwners = passing.flatMap((entry) => entry.rows.map(() => entry));
    const rows = new Int8Array(rowOwners.length * dimensions);
    for (const [index, row] of passing.flatMap((entry) => entry.rows).entries()) {
      rows.set(rowAt(row), index * dimensions);
    }
    for (let rowCount = limit * OVERFETCH; ; rowCount *= OVERFETCH) {
      const best = scan(rows, rowOwners, query, rowCount);
      if (best.size >= limit || rowCount >= rowOwners.length) {
        return best;
      }
    }
  }

  function search(vector: Float32Array, filter: EntryFilter, limit: number): ScoredId[] {
    const query = quantize(vector);
    const allRows = matrix.subarray(0, owners.length * dimensions);
    let nearest = [...scan(allRows, owners, query, limit * OVERFETCH)].filter(([entry]) =>
      matchesFilter(entry.attributes, filter),
    );
    if (nearest.length < limit && owners.length > limit * OVERFETCH) {
      nearest = [...scanPassing(query, filter, limit)];
    }
    return nearest.slice(0, limit).map(([entry, score]) => ({ id: entry.id, score }));
  }

  return { upsert, remove, search };
}
