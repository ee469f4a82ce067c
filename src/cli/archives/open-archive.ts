import { createReadStream } from "node:fs";
import { ARCHIVE_LIMITS } from "../../admin/archives/format/limits.js";
import { printableLine } from "../../text/printable.js";
import { CommandError } from "../command-error.js";
import { cannotRead, STANDARD_INPUT } from "../input/source.js";
import { gatherRuns, type Run } from "./gather-runs.js";
import { readLines } from "./read-lines.js";

export interface OpenArchive {
  /** What messages call it. */
  readonly name: string;
  readonly header: string;
  readonly runs: AsyncIterable<Run>;
}

async function* readChunks(path: string, name: string): AsyncIterable<Buffer> {
  try {
    yield* path === STANDARD_INPUT ? process.stdin : createReadStream(path);
  } catch (error) {
    throw cannotRead(name, error);
  }
}

/** Reads a file or standard input as far as its header. The rest is read as it is asked for. */
export async function openArchive(path: string, encoding?: string): Promise<OpenArchive> {
  const name = path === STANDARD_INPUT ? "stdin" : printableLine(path);
  if (path === STANDARD_INPUT && process.stdin.isTTY) {
    throw new CommandError("name an archive, or pipe one in");
  }
  const lines = readLines(readChunks(path, name), name, encoding);
  const first = await lines.next();
  if (first.done) {
    throw new CommandError(`${name} is empty`);
  }
  const { number, text, problem } = first.value;
  if (problem !== undefined || text.length > ARCHIVE_LIMITS.headerBytes) {
    throw new CommandError(`${name}:${number}: ${problem ?? "this is not an archive's header"}`);
  }
  return { name, header: text, runs: gatherRuns(lines) };
}
