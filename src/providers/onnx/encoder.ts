import type { SketchedText, TokenVectors } from "../../spi/embedder.js";
import { loadUnchanged } from "./model-files.js";
import type { LoadTask } from "./protocol.js";
import { openModel } from "./runtime.js";
import { loadTokenizer } from "./tokenizer.js";

/** A loaded model. It reads one text a run, so no vector depends on the texts sent with it. */
export interface Encoder {
  count(text: string): number;
  embed(text: string): Promise<Float32Array>;
  embedTokens(text: string): Promise<TokenVectors>;
  embedSketched(text: string): Promise<SketchedText>;
}

/** The mean of the rows, scaled to length one. */
function pool(rows: Float32Array, dimensions: number): Float32Array {
  const sums = new Float64Array(dimensions);
  for (let row = 0; row < rows.length; row += dimensions) {
    for (let column = 0; column < dimensions; column++) {
      sums[column] = (sums[column] ?? 0) + (rows[row + column] ?? 0);
    }
  }
  const length = Math.sqrt(sums.reduce((total, sum) => total + sum * sum, 0));
  return new Float32Array(sums.map((sum) => sum / length));
}

function signsOf(rows: Float32Array, dimensions: number): Uint8Array {
  const rowBytes = Math.ceil(dimensions / 8);
  const signs = new Uint8Array((rows.length / dimensions) * rowBytes);
  for (let row = 0; row * dimensions < rows.length; row++) {
    let byte = 0;
    for (let column = 0; column < dimensions; column++) {
      const bit = Number((rows[row * dimensions + column] ?? 0) > 0) << (column & 7);
      byte = (column & 7) === 0 ? bit : byte | bit;
      signs[row * rowBytes + (column >> 3)] = byte;
    }
  }
  return signs;
}

/** Loads a model, and runs it once on the longest input to learn its size and prove that it can. */
export async function loadEncoder({ files, maxTokens }: LoadTask): Promise<Encoder> {
  const tokenizer = await loadUnchanged(files.tokenizer, loadTokenizer);
  const run = await loadUnchanged(files.weights, openModel);
  const longest = tokenizer.encode("a ".repeat(maxTokens), maxTokens).ids;
  const trial = await run(longest).catch((cause: unknown) => {
    throw new Error(`${files.weights.path} fails on a text of max_tokens (${maxTokens})`, {
      cause,
    });
  });
  const dimensions = trial.length / longest.length;

  async function embed(text: string): Promise<Float32Array> {
    return pool(await run(tokenizer.encode(text, maxTokens).ids), dimensions);
  }

  async function embedTokens(text: string): Promise<TokenVectors> {
    const { ids, offset, words } = tokenizer.encode(text, maxTokens);
    const rows = await run(ids);
    return {
      words: words.map(tokenizer.spell),
      vectors: rows.slice(offset * dimensions, (offset + words.length) * dimensions),
      pooled: pool(rows, dimensions),
    };
  }

  async function embedSketched(text: string): Promise<SketchedText> {
    const { words, vectors, pooled } = await embedTokens(text);
    return { vector: pooled, words, signs: signsOf(vectors, dimensions) };
  }

  return { count: tokenizer.count, embed, embedTokens, embedSketched };
}
