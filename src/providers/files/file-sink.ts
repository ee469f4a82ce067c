import { access, constants, readdir, rm } from "node:fs/promises";
import { join, resolve } from "node:path";
import type { ExportSink } from "../../spi/export-sink.js";
import { exists, makeFolder } from "./disk.js";
import type { FileFormat } from "./file-format.js";
import { finishSegment } from "./finish-segment.js";
import type { FileSinkOptions } from "./options.js";
import { toLine } from "./row.js";
import { parseSegment, type Segment, type Stage, segmentPath } from "./segment.js";
import { closeSegment, createSpoolWriter } from "./spool-writer.js";

/**
 * Writes events to a folder. A batch is acknowledged once it is in the spool, and many batches
 * become one file, so that files are both whole and few. Replicas share a folder with no locks.
 */
export interface FileSink extends ExportSink {
  /** Makes files of the segments that are due, whoever wrote them. Call it every so often. */
  finishDue(signal?: AbortSignal): Promise<void>;
  /** Rejects, saying why, if the spool cannot be written or the last files could not be made. */
  check(): Promise<void>;
}

export function createFileSink(
  format: FileFormat,
  options: FileSinkOptions,
  now: () => number,
): FileSink {
  const folder = resolve(options.path);
  const spool = join(folder, `.${format.extension}-spool`);
  const isDue = ({ startedAt }: Segment): boolean =>
    now() - startedAt >= options.max_file_seconds * 1000;
  const writer = createSpoolWriter({ spool, maxBytes: options.max_file_bytes, isDue, now });
  let lastTurn: Promise<unknown> = Promise.resolve();
  let failures: unknown[] = [];

  function inTurn(work: () => Promise<void>): Promise<void> {
    const turn = lastTurn.then(work);
    lastTurn = turn.catch(() => undefined);
    return turn;
  }

  async function list(stage: Stage): Promise<{ name: string; segment: Segment }[]> {
    return (await readdir(spool)).sort().flatMap((name) => {
      const segment = parseSegment(name, stage);
      return segment === undefined ? [] : [{ name, segment }];
    });
  }

  /** A crash leaves them. One whose segment is still there may be another replica's work in hand. */
  async function removeDrafts(): Promise<void> {
    for (const { name, segment } of await list("draft")) {
      if (!(await exists(segmentPath(spool, segment, "closed")))) {
        await rm(join(spool, name), { force: true });
      }
    }
  }

  async function finishDue(signal?: AbortSignal): Promise<void> {
    if (!(await exists(spool))) {
      return;
    }
    for (const { segment } of await list("open")) {
      if (isDue(segment)) {
        await inTurn(() => closeSegment(spool, segment));
      }
    }
    // One that fails must not hold up those after it.
    const errors: unknown[] = [];
    for (const { segment } of await list("closed")) {
      signal?.throwIfAborted();
      await finishSegment(segment, { folder, spool, format }).catch((error) => errors.push(error));
    }
    await removeDrafts();
    failures = errors;
    throwFirstFailure();
  }

  function throwFirstFailure(): void {
    if (failures.length > 0) {
      throw new Error(`Events are waiting in ${spool}`, { cause: failures[0] });
    }
  }

  return {
    finishDue,
    emit: (events, signal) =>
      inTurn(async () => {
        signal.throwIfAborted();
        await writer.append(events.map(toLine).join(""));
      }),
    async check() {
      await makeFolder(spool);
      await access(spool, constants.W_OK);
      throwFirstFailure();
    },
    async close() {
      await inTurn(writer.rotate);
      await finishDue();
    },
  };
}
