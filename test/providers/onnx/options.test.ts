import { expect, it } from "vitest";
import { onnxOptionsSchema } from "../../../src/providers/onnx/options.js";

it.each([
  {},
  { model: "Xenova/all-MiniLM-L6-v2", cache_dir: "cache" },
  { model: "sentence-transformers/all-MiniLM-L6-v2", workers: 2 },
  { model: "bge-small-en", model_dir: "models/bge", max_tokens: 510 },
])("accepts %j", (options) => {
  expect(onnxOptionsSchema.parse(options)).toMatchObject(options);
});

it.each([
  [{ model: "bge-small-en" }, "model_dir"],
  [{ model_dir: "model", cache_dir: "cache" }, "cache_dir"],
  [{ workers: 0 }, "workers"],
  [{ max_tokens: 1.5 }, "max_tokens"],
  [{ threads: 2 }, "threads"],
])("refuses %j", (options, key) => {
  expect(() => onnxOptionsSchema.parse(options)).toThrow(key);
});
