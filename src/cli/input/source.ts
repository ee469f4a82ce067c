import { readFile } from "node:fs/promises";
import { buffer } from "node:stream/consumers";
import { describeError } from "../../errors/describe-error.js";
import { DecodeError, decodeText } from "../../text/decode.js";
import { printableLine } from "../../text/printable.js";
import { CommandError } from "../command-error.js";

/** Text to read, whose lines end in LF. */
export interface Source {
  /** What messages call it. */
  readonly name: string;
  readonly text: string;
  /** Absent when it is not a file. */
  readonly path?: string;
}

/** The path that stands for standard input. */
export const STANDARD_INPUT = "-";

const FILE_PROBLEMS: Record<string, string> = {
  ENOENT: "there is no such file",
  EISDIR: "it is a folder; name the files in it",
  EACCES: "permission denied",
};

export const ENCODING_FIX =
  "Save it as UTF-8, or name its encoding, as in --encoding windows-1252.";

export function cannotRead(name: string, error: unknown): CommandError {
  const code = error instanceof Error && "code" in error ? String(error.code) : "";
  return new CommandError(`cannot read ${name}: ${FILE_PROBLEMS[code] ?? describeError(error)}`);
}

/** A line of a source, as `notes.json:3`. */
export function placeIn(source: Source, line: number): string {
  return `${source.name}:${line}`;
}

/** Makes CRLF and CR line endings LF. */
export function unifyLineEndings(text: string): string {
  return text.replace(/\r\r\n|\r\n?/g, "\n");
}

/** Reads and decodes a file or standard input. `encoding` overrides what the bytes show. */
export async function readSource(path: string, encoding?: string): Promise<Source> {
  const isFile = path !== STANDARD_INPUT;
  const name = isFile ? printableLine(path) : "stdin";
  try {
    const bytes = isFile ? await readFile(path) : await buffer(process.stdin);
    const text = unifyLineEndings(decodeText(bytes, encoding));
    return { name, text, path: isFile ? path : undefined };
  } catch (error) {
    if (error instanceof DecodeError) {
      throw new CommandError(`${name} ${error.message}. ${ENCODING_FIX}`);
    }
    throw cannotRead(name, error);
  }
}
