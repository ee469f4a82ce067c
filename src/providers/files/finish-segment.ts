import { open, rename, rm, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { exists, makeFolder, syncFolder, writeAndSync } from "./disk.js";
import type { FileFormat, SpooledRow } from "./file-format.js";
import { parseLine } from "./row.js";
import { type Segment, segmentPath } from "./segment.js";

const DAY_LENGTH = "2026-01-31".length;

export interface Destination {
  readonly folder: string;
  readonly spool: string;
  readonly format: FileFormat;
}

/** A line that is not whole was never acknowledged, so its event comes again. */
async function* readRows(path: string): AsyncIterable<SpooledRow> {
  const file = await open(path);
  try {
    for await (const line of file.readLines()) {
      const row = parseLine(line);
      if (row !== undefined) {
        yield { line, row };
      }
    }
  } finally {
    await file.close();
  }
}

/** Gives the number of rows written. */
async function writeDraft(source: string, draft: string, format: FileFormat): Promise<number> {
  let count = 0;
  async function* countRows(): AsyncIterable<SpooledRow> {
    for await (const row of readRows(source)) {
      count++;
      yield row;
    }
  }
  await writeAndSync(draft, "wx", (file) => writeFile(file, format.encode(countRows())));
  return count;
}

async function publish(segment: Segment, { folder, spool, format }: Destination): Promise<void> {
  const source = segmentPath(spool, segment, "closed");
  const draft = segmentPath(spool, segment, "draft");
  const dayFolder = join(folder, segment.id.slice(0, DAY_LENGTH));
  const target = join(dayFolder, `${segment.id}.${format.extension}`);
  try {
    if ((await writeDraft(source, draft, format)) > 0) {
      await makeFolder(dayFolder);
      // A reader may have the file open already.
      if (!(await exists(target))) {
        await rename(draft, target);
      }
      await syncFolder(dayFolder);
    }
    await rm(source, { force: true });
  } finally {
    await rm(draft, { force: true });
  }
}

/**
 * Turns a closed segment into a file that appears whole or not at all, and then removes it. The
 * file is named after the segment, so doing this twice, after a crash or on two replicas, makes one.
 */
export async function finishSegment(segment: Segment, destination: Destination): Promise<void> {
  try {
    await publish(segment, destination);
  } catch (error) {
    // If the segment has gone, another replica finished first.
    if (await exists(segmentPath(destination.spool, segment, "closed"))) {
      throw error;
    }
  }
}
