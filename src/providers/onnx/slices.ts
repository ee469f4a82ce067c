/** The most that one task holds. */
export interface SliceLimits {
  readonly texts: number;
  /** In UTF-16 code units. A longer text gets a slice to itself. */
  readonly length: number;
}

/**
 * A slice is a few tens of milliseconds of work: long enough to hide the cost of its message, and
 * short enough that a request waiting for its turn hardly notices.
 */
export const SLICE_LIMITS = {
  embed: { texts: 4, length: 1200 },
  count: { texts: 1024, length: 16_384 },
} as const;

/** A tokenizer never sees more at once, since Unicode normalisation is quadratic in bad cases. */
const WINDOW_LENGTH = 2048;

/** Groups texts, in order, into slices within the limits. */
export function toSlices(texts: readonly string[], limits: SliceLimits): string[][] {
  const slices: string[][] = [];
  let length = 0;
  for (const text of texts) {
    const slice = slices.at(-1);
    length += text.length;
    if (slice === undefined || slice.length === limits.texts || length > limits.length) {
      slices.push([text]);
      length = text.length;
    } else {
      slice.push(text);
    }
  }
  return slices;
}

/** Cuts a text into parts that are tokenised one by one: before a space, where there is one. */
export function* toWindows(text: string): Generator<string> {
  let start = 0;
  while (text.length - start > WINDOW_LENGTH) {
    const window = text.slice(start, start + WINDOW_LENGTH);
    const space = Math.max(window.lastIndexOf(" "), window.lastIndexOf("\n"));
    const wholeCharacters = /[\ud800-\udbff]$/.test(window) ? WINDOW_LENGTH - 1 : WINDOW_LENGTH;
    const length = space > 0 ? space : wholeCharacters;
    yield window.slice(0, length);
    start += length;
  }
  yield text.slice(start);
}
