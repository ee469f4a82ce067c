import type { FileFormat } from "./file-format.js";

/** Each piece costs a system call. */
const PIECE_LENGTH = 256 * 1024;

export const JSONL: FileFormat = {
  extension: "jsonl",
  async *encode(rows) {
    let piece = "";
    for await (const { line } of rows) {
      piece += `${line}\n`;
      if (piece.length >= PIECE_LENGTH) {
        yield piece;
        piece = "";
      }
    }
    yield piece;
  },
};
