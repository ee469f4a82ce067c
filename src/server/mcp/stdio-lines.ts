import { LIMITS } from "../../memory/limits.js";

const LINE_FEED = 0x0a;

/**
 * Yields each line that is not blank, with its line feed and no BOM. A line past the size limit is
 * reported and passed over, where the SDK's own reader would end the session.
 */
export async function* readLines(
  input: AsyncIterable<Buffer>,
  onTooLarge: () => void,
): AsyncGenerator<Buffer> {
  let pieces: Buffer[] = [];
  let size = 0;

  function add(piece: Buffer): void {
    size += piece.length;
    if (size <= LIMITS.requestBytes) {
      pieces.push(piece);
    }
  }

  function* endLine(): Generator<Buffer> {
    if (size > LIMITS.requestBytes) {
      onTooLarge();
    } else {
      const line = Buffer.concat(pieces).toString().trim();
      yield* line === "" ? [] : [Buffer.from(`${line}\n`)];
    }
    pieces = [];
    size = 0;
  }

  for await (const chunk of input) {
    let start = 0;
    for (let end = chunk.indexOf(LINE_FEED); end !== -1; end = chunk.indexOf(LINE_FEED, start)) {
      add(chunk.subarray(start, end));
      yield* endLine();
      start = end + 1;
    }
    add(chunk.subarray(start));
  }
  yield* endLine();
}
