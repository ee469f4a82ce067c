import { createReadStream, readdirSync, rmSync } from "node:fs";
import { mkdtemp, rm, stat } from "node:fs/promises";
import { basename, dirname, join } from "node:path";
import { setImmediate as yieldToEventLoop } from "node:timers/promises";
import Database from "better-sqlite3";
import type { CopyPiece } from "../ledger.js";

const FOLDER_INFIX = ".copy-";

/** Well within what gRPC clients read by default. */
const PIECE_BYTES = 512 * 1024;

/** Removes the copies that a crash left, which no forget would reach. The ledger must be locked. */
export function removeStaleCopies(path: string): void {
  const prefix = basename(path) + FOLDER_INFIX;
  for (const name of readdirSync(dirname(path)).filter((each) => each.startsWith(prefix))) {
    rmSync(join(dirname(path), name), { recursive: true, force: true });
  }
}

/**
 * SQLite copies a few pages at a time, and repeats on the copy what this connection writes
 * meanwhile. So the result is the database as it stood at the last step.
 */
async function writeCopy(
  database: Database.Database,
  destination: string,
  signal: AbortSignal,
): Promise<void> {
  const progress = (): number => {
    signal.throwIfAborted();
    // Under a megabyte, between which other calls get their turn.
    return 100;
  };
  // A first step that meets an open transaction is reported as the end of an empty copy.
  while ((await database.backup(destination, { progress })).totalPages === 0) {
    await yieldToEventLoop(undefined, { signal });
  }
}

/** Makes a consistent copy in a private folder beside the database, reads it out, and removes it. */
export async function* copyDatabase(
  database: Database.Database,
  signal: AbortSignal,
): AsyncIterable<CopyPiece> {
  const folder = await mkdtemp(database.name + FOLDER_INFIX);
  const remove = (): Promise<void> => rm(folder, { recursive: true, force: true });
  try {
    const path = join(folder, "copy.db");
    await writeCopy(database, path, signal);
    const { size: totalBytes } = await stat(path);
    for await (const data of createReadStream(path, { highWaterMark: PIECE_BYTES, signal })) {
      // The open file stays readable, and now goes even if this reader is abandoned.
      await remove();
      yield { data, totalBytes };
    }
  } finally {
    await remove();
  }
}

/** Copies a ledger that no process holds, without migrating or changing it. */
export async function* copyStoppedLedger(
  path: string,
  signal: AbortSignal,
): AsyncIterable<CopyPiece> {
  const database = new Database(path, { readonly: true, fileMustExist: true });
  try {
    yield* copyDatabase(database, signal);
  } finally {
    database.close();
  }
}
