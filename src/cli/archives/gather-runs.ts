import { ARCHIVE_LIMITS } from "../../admin/archives/format/limits.js";
import type { FileLine } from "./read-lines.js";

/** A run is a few seconds of embedding at most, so that progress keeps moving. */
const RUN_LINES = Math.min(200, ARCHIVE_LIMITS.runLines);
const RUN_BYTES = 1024 * 1024;

/** Consecutive lines, in which those that are blank or cannot be sent are empty. */
export interface Run {
  firstLine: number;
  readonly lines: string[];
  readonly unsendable: FileLine[];
  /** Set in the last run only. */
  totalLines?: number;
}

/** Groups the lines after a header into requests. A run is closed only once a line follows it. */
export async function* gatherRuns(lines: AsyncIterable<FileLine>): AsyncIterable<Run> {
  let run: Run = { firstLine: 0, lines: [], unsendable: [] };
  let bytes = 0;
  let totalLines = 0;
  for await (const line of lines) {
    const added = Buffer.byteLength(line.text);
    const isFull = line.number - run.firstLine >= RUN_LINES || bytes + added > RUN_BYTES;
    if (totalLines > 0 && isFull) {
      yield run;
      run = { firstLine: 0, lines: [], unsendable: [] };
      bytes = 0;
    }
    run.firstLine ||= line.number;
    const blanks = line.number - run.firstLine - run.lines.length;
    run.lines.push(...Array<string>(blanks).fill(""), line.text);
    if (line.problem !== undefined) {
      run.unsendable.push(line);
    }
    bytes += added;
    totalLines += 1;
  }
  yield { ...run, totalLines };
}
