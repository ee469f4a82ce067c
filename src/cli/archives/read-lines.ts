import { isUtf8 } from "node:buffer";
import { ARCHIVE_LIMITS } from "../../admin/archives/format/limits.js";
import { detectEncoding, SAMPLE_BYTES } from "../../text/decode.js";
import { CommandError } from "../command-error.js";
import { ENCODING_FIX } from "../input/source.js";

/** A line that is not blank. One that cannot be sent has a `problem` in place of its text. */
export interface FileLine {
  readonly number: number;
  readonly text: string;
  readonly problem?: string;
}

const LINE_BREAK = /\r\r\n|\r\n?|\n/;
const GZIP_MAGIC = Buffer.of(0x1f, 0x8b);

/** Passes chunks on, the first of them long enough to tell the encoding by. */
async function* withSample(chunks: AsyncIterable<Buffer>): AsyncIterable<Buffer> {
  let sample: Buffer | undefined = Buffer.alloc(0);
  for await (const chunk of chunks) {
    if (sample === undefined) {
      yield chunk;
    } else if (sample.length + chunk.length < SAMPLE_BYTES) {
      sample = Buffer.concat([sample, chunk]);
    } else {
      yield Buffer.concat([sample, chunk]);
      sample = undefined;
    }
  }
  if (sample !== undefined) {
    yield sample;
  }
}

/** UTF-8 passes unchecked, so that a bad byte in it spoils only its own line. */
async function* toUtf8(
  chunks: AsyncIterable<Buffer>,
  name: string,
  encoding: string | undefined,
): AsyncIterable<Buffer> {
  let decoder: InstanceType<typeof TextDecoder> | undefined;
  const recode = (chunk?: Buffer): Buffer => {
    try {
      return Buffer.from(decoder?.decode(chunk, { stream: chunk !== undefined }) ?? "");
    } catch {
      const expected = decoder?.encoding.toUpperCase();
      throw new CommandError(`${name} is cut short, or is not valid ${expected}. ${ENCODING_FIX}`);
    }
  };
  for await (const chunk of withSample(chunks)) {
    if (decoder === undefined && chunk.subarray(0, GZIP_MAGIC.length).equals(GZIP_MAGIC)) {
      throw new CommandError(`${name} is compressed. Pipe it in through gunzip -c.`);
    }
    decoder ??= new TextDecoder(encoding ?? detectEncoding(chunk), { fatal: true });
    yield decoder.encoding === "utf-8" ? chunk : recode(chunk);
  }
  yield recode();
}

function toLine(number: number, bytesAsText: string): FileLine {
  if (bytesAsText.length > ARCHIVE_LIMITS.lineBytes) {
    const problem = `the line is longer than the limit of ${ARCHIVE_LIMITS.lineBytes} bytes`;
    return { number, text: "", problem };
  }
  const bytes = Buffer.from(bytesAsText, "latin1");
  if (!isUtf8(bytes) || bytes.includes(0)) {
    return { number, text: "", problem: `the line is not UTF-8 text. ${ENCODING_FIX}` };
  }
  return { number, text: bytes.toString().trim() };
}

/** Reads lines in any encoding and with any line ending, holding no more than one at a time. */
export async function* readLines(
  chunks: AsyncIterable<Buffer>,
  name: string,
  encoding?: string,
): AsyncGenerator<FileLine> {
  let number = 1;
  let open = "";
  // These may turn out to be the start of a line break that the next chunk ends.
  let returns = "";

  function* take(text: string): Iterable<FileLine> {
    for (const [index, piece] of text.split(LINE_BREAK).entries()) {
      if (index > 0) {
        const line = toLine(number++, open);
        open = "";
        if (line.text !== "" || line.problem !== undefined) {
          yield line;
        }
      }
      if (open.length <= ARCHIVE_LIMITS.lineBytes) {
        open += piece;
      }
    }
  }

  for await (const chunk of toUtf8(chunks, name, encoding)) {
    // One character for each byte, so that a chunk may end within a character.
    const text = returns + chunk.toString("latin1");
    returns = /\r*$/.exec(text.slice(-2))?.[0] ?? "";
    yield* take(text.slice(0, text.length - returns.length));
  }
  yield* take("\n");
}
