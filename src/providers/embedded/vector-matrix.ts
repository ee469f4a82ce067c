import { exactSearch, MetricKind } from "usearch";
import {
  type EntryAttributes,
  type EntryFilter,
  matchesFilter,
  type ScoredId,
} from "../../spi/index-entry.js";
import type { VectorEntry } from "../../spi/vector-store.js";
import { type QuantizedQuery, quantizeQuery, quantizeRow } from "./quantize.js";

/** Extra rows to ask for, since chunks of one entry and entries that fail the filter take places. */
const OVERFETCH = 4;

/** When more than this share of the rows lie within a time range, one scan of all is quicker than copying them. */
const WIDE_RANGE = 0.5;

/** Growing by half wastes less than doubling, and still copies each row only a few times. */
const GROWTH = 1.5;

interface Entry {
  readonly id: string;
  readonly attributes: EntryAttributes;
  readonly rows: number[];
}

/** Rows that lie side by side from the start of a buffer, as a scan needs them. */
interface Block {
  readonly bytes: Int8Array;
  /** The number of each in the matrix. Absent if the block is the matrix. */
  readonly rows?: readonly number[];
}

interface Search {
  readonly query: QuantizedQuery;
  readonly filter: EntryFilter;
  readonly limit: number;
}

/** One bank's vectors, searched exactly. */
export interface VectorMatrix {
  upsert(entry: VectorEntry): void;
  remove(id: string): void;
  search(vector: Float32Array, filter: EntryFilter, limit: number): ScoredId[];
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
      quantizeRow(vector, rowAt(owners.length));
      owners.push(entry);
      saidAts.push(attributes.saidAt);
    }
    entries.set(id, entry);
  }

  /** The best entries that pass the filter, among the `rowCount` nearest rows of a block. */
  function scan(
    { bytes, rows }: Block,
    { query, filter, limit }: Search,
    rowCount: number,
  ): ScoredId[] {
    const wanted = Math.min(rowCount, bytes.length / dimensions);
    if (wanted === 0) {
      return [];
    }
    const { keys, distances } = exactSearch(
      bytes,
      query.bytes,
      dimensions,
      wanted,
      MetricKind.IP,
      1,
    );
    const seen = new Set<Entry>();
    const best: ScoredId[] = [];
    for (let rank = 0; rank < wanted && best.length < limit; rank++) {
      const place = Number(keys[rank]);
      const owner = owners[rows?.[place] ?? place];
      if (owner !== undefined && !seen.has(owner) && matchesFilter(owner.attributes, filter)) {
        seen.add(owner);
        const cosine = (1 - (distances[rank] ?? 1)) / query.unit;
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

  /** Rows said together mostly lie together, and each such run is copied at once. */
  function copyOut(rows: readonly number[]): Block {
    const bytes = new Int8Array(rows.length * dimensions);
    let runStart = 0;
    for (let index = 0; index < rows.length; index++) {
      const end = (rows[index] ?? 0) + 1;
      if (rows[index + 1] !== end) {
        const run = matrix.subarray((rows[runStart] ?? 0) * dimensions, end * dimensions);
        bytes.set(run, runStart * dimensions);
        runStart = index + 1;
      }
    }
    return { bytes, rows };
  }

  /** Scans those of some rows that pass the filter, until enough entries are found. */
  function scanPassing(candidates: readonly number[], search: Search): ScoredId[] {
    const passing = candidates.filter((row) => {
      const owner = owners[row];
      return owner !== undefined && matchesFilter(owner.attributes, search.filter);
    });
    const block = copyOut(passing);
    for (let rowCount = search.limit * OVERFETCH; ; rowCount *= OVERFETCH) {
      const best = scan(block, search, rowCount);
      if (best.length >= search.limit || rowCount >= passing.length) {
        return best;
      }
    }
  }

  function search(vector: Float32Array, filter: EntryFilter, limit: number): ScoredId[] {
    const asked = { query: quantizeQuery(vector), filter, limit };
    const hasRange = filter.saidFrom !== undefined || filter.saidTo !== undefined;
    const inRange = hasRange ? rowsInRange(filter) : undefined;
    const isNarrow = inRange !== undefined && inRange.length <= owners.length * WIDE_RANGE;
    const block = isNarrow
      ? copyOut(inRange)
      : { bytes: matrix.subarray(0, owners.length * dimensions) };
    const nearest = scan(block, asked, limit * OVERFETCH);
    const isEnough =
      nearest.length >= limit || block.bytes.length <= limit * OVERFETCH * dimensions;
    return isEnough ? nearest : scanPassing(inRange ?? rowsInRange(filter), asked);
  }

  return { upsert, remove, search };
}
