import type { Row } from "./row.js";

/** A whole line of the spool, without its newline. */
export interface SpooledRow {
  readonly line: string;
  readonly row: Row;
}

/** How a finished file is written. */
export interface FileFormat {
  readonly extension: string;
  /** The file's content, in pieces. */
  encode(rows: AsyncIterable<SpooledRow>): AsyncIterable<string | Uint8Array>;
}
