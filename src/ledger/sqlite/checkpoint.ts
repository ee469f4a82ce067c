import { closeSync, fdatasyncSync, openSync, readSync, statSync, writeSync } from "node:fs";
import type { Database } from "better-sqlite3";

/*
 * `secure_delete` zeroes a row where it lies when it is deleted. But SQLite moves rows as it
 * rebalances pages, and can leave the old copy in a page's unallocated middle, where about one
 * deleted row in 500 stayed readable in our tests. Only VACUUM clears that, at a cost that grows
 * with the file. So we run all checkpoints ourselves, and zero that region in the pages that each
 * one wrote. The layouts are those of https://sqlite.org/fileformat2.html.
 */

const WAL_HEADER_BYTES = 32;
const FRAME_HEADER_BYTES = 24;

/** The length of a b-tree page's header, by the page's first byte. */
const BTREE_HEADER_BYTES = new Map([
  [2, 12],
  [5, 12],
  [10, 8],
  [13, 8],
]);

/**
 * Other pages start with a 32-bit page number. Below this many pages, its first byte is 0 or 1, so
 * none can be taken for a b-tree page.
 */
const MAX_PAGES = 2 ** 25 - 1;

/** The size of log at which SQLite itself would checkpoint. */
const CHECKPOINT_PAGES = 1000;

/** Moves the write-ahead log into the database, leaving no stale copies of rows in either. */
export interface Checkpointer {
  /** Whether the log has grown enough to be worth a checkpoint. */
  isDue(): boolean;
  /** Call it between transactions only. */
  run(): void;
  /** Call it after the database is closed: closing any handle on a file drops all its locks. */
  close(): void;
}

/** The bounds of a b-tree page's unallocated region, if it holds anything but zeros. */
function findResidue(page: Buffer, zeros: Buffer): { start: number; end: number } | undefined {
  const headerBytes = BTREE_HEADER_BYTES.get(page.readUInt8(0));
  if (headerBytes === undefined) {
    return undefined;
  }
  const start = headerBytes + 2 * page.readUInt16BE(3);
  const end = Math.min(page.readUInt16BE(5), page.length);
  const isClean = start >= end || page.compare(zeros, start, end, start, end) === 0;
  return isClean ? undefined : { start, end };
}

function findPagesWithResidue(logPath: string, zeros: Buffer): Set<number> {
  const pageNumbers = new Set<number>();
  const frame = Buffer.alloc(FRAME_HEADER_BYTES + zeros.length);
  const log = openSync(logPath, "r");
  try {
    let position = WAL_HEADER_BYTES;
    while (readSync(log, frame, 0, frame.length, position) === frame.length) {
      if (findResidue(frame.subarray(FRAME_HEADER_BYTES), zeros) !== undefined) {
        pageNumbers.add(frame.readUInt32BE(0));
      }
      position += frame.length;
    }
  } finally {
    closeSync(log);
  }
  return pageNumbers;
}

/** Takes over the checkpoints of a database that is in WAL mode and exclusively locked. */
export function createCheckpointer(database: Database): Checkpointer {
  database.pragma("wal_autocheckpoint = 0");
  database.pragma(`max_page_count = ${MAX_PAGES}`);
  const pageBytes = Number(database.pragma("page_size", { simple: true }));
  const zeros = Buffer.alloc(pageBytes);
  // SQLite follows symbolic links, and keeps the log beside the real file.
  const path = String(database.prepare("select file from pragma_database_list").pluck().get());
  const logPath = `${path}-wal`;
  const file = openSync(path, "r+");

  function logBytes(): number {
    return statSync(logPath, { throwIfNoEntry: false })?.size ?? 0;
  }

  function clearResidue(pageNumber: number): void {
    const page = Buffer.alloc(pageBytes);
    const position = (pageNumber - 1) * pageBytes;
    if (pageNumber > 1 && readSync(file, page, 0, pageBytes, position) === pageBytes) {
      const residue = findResidue(page, zeros);
      if (residue !== undefined) {
        writeSync(file, zeros, 0, residue.end - residue.start, position + residue.start);
      }
    }
  }

  return {
    isDue: () => logBytes() > CHECKPOINT_PAGES * pageBytes,
    run() {
      if (logBytes() === 0) {
        return;
      }
      database.pragma("wal_checkpoint(FULL)");
      const pageNumbers = findPagesWithResidue(logPath, zeros);
      for (const pageNumber of pageNumbers) {
        clearResidue(pageNumber);
      }
      if (pageNumbers.size > 0) {
        fdatasyncSync(file);
      }
      // The log goes last, so that after a crash it still says which pages to clear.
      database.pragma("wal_checkpoint(TRUNCATE)");
    },
    close: () => closeSync(file),
  };
}
