import { rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterEach, beforeEach, expect, it, onTestFinished } from "vitest";
import { createOnnxReranker } from "../../../src/providers/onnx/onnx-reranker.js";
import { onnxRerankerOptionsSchema } from "../../../src/providers/onnx/options.js";
import { loadTokenizer } from "../../../src/providers/onnx/tokenizer.js";
import { createLogger } from "../../../src/telemetry/logger.js";
import { modelFolder } from "../../support/model.js";
import { makeFolder } from "../../support/service.js";
import { writeTinyCrossEncoder } from "../../support/tiny-cross-encoder.js";

const WEIGHTS = { good: 1, bad: -2, broken: Number.NaN };
const { signal } = new AbortController();

let folder: string;
beforeEach(() => {
  folder = makeFolder();
  writeTinyCrossEncoder(folder, WEIGHTS);
});
afterEach(() => rmSync(folder, { recursive: true }));

function createReranker(options: object = {}) {
  const reranker = createOnnxReranker(
    onnxRerankerOptionsSchema.parse({ model_dir: folder, ...options }),
    createLogger({ level: "silent", format: "json" }),
  );
  onTestFinished(reranker.close);
  return reranker;
}

it("scores each passage as the second segment, in order, within max_tokens", async () => {
  const reranker = createReranker({ max_tokens: 16 });
  const texts = Array.from({ length: 20 }, (_, count) => "good ".repeat(count));

  // Three tokens are special, and one is the query.
  expect(await reranker.rerank("bad", texts, signal)).toEqual(
    texts.map((_, count) => Math.min(count, 12)),
  );
  await expect(reranker.rerank("bad", ["broken"], signal)).rejects.toThrow("not finite");
});

it.each([
  [2, 3, 2, 3],
  [50, 3, 10, 3],
  [3, 50, 3, 10],
  [50, 50, 6, 7],
])("cuts a pair of %i and %i tokens to %i and %i", async (first, second, ...kept) => {
  const tokenizer = await loadTokenizer(join(folder, "tokenizer.json"));
  const { ids, types } = tokenizer.encodePair("good ".repeat(first), "bad ".repeat(second), 16);

  expect(ids.join("")).toBe(`1${"3".repeat(kept[0])}2${"4".repeat(kept[1])}2`);
  expect(types.join("")).toBe("0".repeat(kept[0] + 2) + "1".repeat(kept[1] + 1));
});

it("names a damaged file, and works once it is put right", async () => {
  writeFileSync(join(folder, "model.onnx"), "not a model");
  const reranker = createReranker();
  await expect(reranker.rerank("a", ["good"], signal)).rejects.toThrow(/cannot load .*model.onnx/);

  writeTinyCrossEncoder(folder, WEIGHTS);
  expect(await reranker.rerank("a", ["good"], signal)).toEqual([1]);
});

it("refuses an embedding model", async () => {
  const reranker = createReranker({ model_dir: await modelFolder(), max_tokens: 16 });
  await expect(reranker.rerank("a", ["b"], signal)).rejects.toThrow("no cross-encoder");
});

it("lets a caller leave, and closes, while the model loads", async () => {
  const reranker = createReranker();
  const leaving = new AbortController();
  const outcomes = Promise.allSettled([
    reranker.rerank("a", ["b"], leaving.signal),
    reranker.rerank("a", ["b"], signal),
  ]);
  leaving.abort(new Error("gone"));
  await reranker.close();

  expect(await outcomes).toMatchObject([
    { reason: { message: "gone" } },
    { reason: { message: "the reranker is closed" } },
  ]);
});
