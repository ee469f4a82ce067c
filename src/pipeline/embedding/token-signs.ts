import type { SketchedText } from "../../spi/embedder.js";
import { STOP_WORDS } from "../terms/english.js";

/** A vector's cosine with its own signs, if its numbers are normally distributed. */
const COSINE_WITH_OWN_SIGNS = Math.sqrt(2 / Math.PI);

const BYTE_VALUES = 256;

/** The signs of the tokens that carry meaning. The others would match any query a little. */
export function keepContentSigns({ words, signs }: SketchedText, dimensions: number): Uint8Array {
  const rowBytes = Math.ceil(dimensions / 8);
  if (signs.length !== words.length * rowBytes) {
    throw new Error("The embedder's token signs do not match its tokens");
  }
  const rows = words.flatMap((word, row) =>
    /[\p{L}\p{N}]/u.test(word) && !STOP_WORDS.has(word.toLowerCase())
      ? signs.subarray(row * rowBytes, (row + 1) * rowBytes)
      : [],
  );
  return Buffer.concat(rows);
}

/** For each byte of a row of signs and each value of it, its share of the cosine with `vector`. */
function tabulate(vector: Float32Array): Float32Array {
  const scale = 1 / (Math.hypot(...vector) * Math.sqrt(vector.length) * COSINE_WITH_OWN_SIGNS);
  const table = new Float32Array(Math.ceil(vector.length / 8) * BYTE_VALUES);
  for (let start = 0; start < table.length; start += BYTE_VALUES) {
    const first = (start / BYTE_VALUES) * 8;
    const part = vector.subarray(first, first + 8);
    table[start] = -scale * part.reduce((sum, value) => sum + value, 0);
    for (let value = 1; value < BYTE_VALUES; value++) {
      const topBit = 31 - Math.clz32(value);
      const without = table[start + value - (1 << topBit)] ?? 0;
      table[start + value] = without + 2 * scale * (part[topBit] ?? 0);
    }
  }
  return table;
}

/** Returns the function that estimates the best cosine between `vector` and any row of signs. */
export function createSignMatcher(vector: Float32Array): (signs: Uint8Array) => number {
  const table = tabulate(vector);
  const rowBytes = table.length / BYTE_VALUES;
  return (signs) => {
    let best = 0;
    for (let row = 0; row < signs.length; row += rowBytes) {
      let cosine = 0;
      for (let byte = 0; byte < rowBytes; byte++) {
        cosine += table[byte * BYTE_VALUES + (signs[row + byte] ?? 0)] ?? 0;
      }
      best = Math.max(best, cosine);
    }
    return best;
  };
}
