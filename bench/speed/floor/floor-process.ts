// The bare model: a tokenizer, an ONNX session with the server's options, and a mean.
// It answers each line of texts with the time that each took.
import { createInterface } from "node:readline";
import { DEFAULT_MODEL } from "../../../src/providers/onnx/default-model.js";
import { openModel } from "../../../src/providers/onnx/runtime.js";
import { loadTokenizer } from "../../../src/providers/onnx/tokenizer.js";

const [tokenizerPath = "", weightsPath = ""] = process.argv.slice(2);
const tokenizer = await loadTokenizer(tokenizerPath);
const run = await openModel(weightsPath);

function mean(rows: Float32Array, rowCount: number): Float32Array {
  const vector = new Float32Array(rows.length / rowCount);
  for (let row = 0; row < rows.length; row += vector.length) {
    for (let column = 0; column < vector.length; column++) {
      vector[column] = (vector[column] ?? 0) + (rows[row + column] ?? 0) / rowCount;
    }
  }
  return vector;
}

/** Like the server, it reads all of a text that is longer than the model's window. */
async function embed(text: string): Promise<Float32Array[]> {
  const { ids, offset, words } = tokenizer.encode(text, Number.POSITIVE_INFINITY);
  const end = offset + words.length;
  const vectors: Float32Array[] = [];
  for (let start = offset; start < end; start += DEFAULT_MODEL.maxTokens) {
    const part = ids.slice(start, Math.min(start + DEFAULT_MODEL.maxTokens, end));
    const window = [...ids.slice(0, offset), ...part, ...ids.slice(end)];
    vectors.push(mean(await run(window), window.length));
  }
  return vectors;
}

for await (const line of createInterface({ input: process.stdin })) {
  const texts: string[] = JSON.parse(line);
  const durationsMs: number[] = [];
  for (const text of texts) {
    const startedAt = performance.now();
    await embed(text);
    durationsMs.push(performance.now() - startedAt);
  }
  console.log(JSON.stringify(durationsMs));
}
