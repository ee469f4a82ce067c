import { constants } from "node:fs";
import { rename } from "node:fs/promises";
import { exists, makeFolder, syncFolder, unlessMissing, writeAndSync } from "./disk.js";
import { newSegment, type Segment, segmentPath } from "./segment.js";

/** Without O_CREAT, which would bring back the name of a segment that has been finished. */
const APPEND_ONLY = constants.O_WRONLY | constants.O_APPEND;

export interface SpoolWriterOptions {
  readonly spool: string;
  readonly maxBytes: number;
  readonly isDue: (segment: Segment) => boolean;
  readonly now: () => number;
}

/** Appends to a segment that no other writer has. Its calls must not overlap. */
export interface SpoolWriter {
  /** Resolves once the lines are on disk, in a segment that whoever finishes it will find them in. */
  append(lines: string): Promise<void>;
  /** Closes the current segment, if there is one. */
  rotate(): Promise<void>;
}

/** Any replica may close any segment at any time: `append` notices. */
export async function closeSegment(spool: string, segment: Segment): Promise<void> {
  const closed = segmentPath(spool, segment, "closed");
  await unlessMissing(rename(segmentPath(spool, segment, "open"), closed));
}

export function createSpoolWriter(options: SpoolWriterOptions): SpoolWriter {
  const { spool, maxBytes, isDue, now } = options;
  let current: Segment | undefined;
  let size = 0;

  async function rotate(): Promise<void> {
    const segment = current;
    current = undefined;
    if (segment !== undefined) {
      await closeSegment(spool, segment);
    }
  }

  async function begin(): Promise<Segment> {
    const segment = newSegment(now());
    await makeFolder(spool);
    await writeAndSync(segmentPath(spool, segment, "open"), "wx");
    await syncFolder(spool);
    size = 0;
    return segment;
  }

  /** False if the segment was closed first or meanwhile, and so may have been read without them. */
  async function appendTo(segment: Segment, lines: string): Promise<boolean> {
    const path = segmentPath(spool, segment, "open");
    const writing = writeAndSync(path, APPEND_ONLY, (file) => file.appendFile(lines));
    return (await unlessMissing(writing)) && (await exists(path));
  }

  return {
    rotate,
    async append(lines) {
      if (current !== undefined && isDue(current)) {
        await rotate();
      }
      let segment = current;
      // A failure may leave half a line, and nothing may be appended to that.
      current = undefined;
      if (segment === undefined || !(await appendTo(segment, lines))) {
        segment = await begin();
        if (!(await appendTo(segment, lines))) {
          throw new Error("A new file was closed at once. Check the clocks and max_file_seconds");
        }
      }
      current = segment;
      size += Buffer.byteLength(lines);
      if (size >= maxBytes) {
        await rotate();
      }
    },
  };
}
