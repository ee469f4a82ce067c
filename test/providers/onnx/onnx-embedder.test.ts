import { cp, mkdir, symlink, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { modelFolder } from "../../support/model.js";
import {
  createTestEmbedder,
  paragraphs,
  signal,
  startEmbedder,
  temporaryFolder,
} from "./test-embedder.js";

function dot(left: Float32Array | undefined, right: Float32Array | undefined): number {
  return left?.reduce((sum, value, index) => sum + value * (right?.[index] ?? 0), 0) ?? Number.NaN;
}

async function flatFolder(weightsName: string): Promise<string> {
  const [source, folder] = [await modelFolder(), await temporaryFolder()];
  await cp(join(source, "tokenizer.json"), join(folder, "tokenizer.json"));
  await symlink(join(source, "onnx/model_quantized.onnx"), join(folder, weightsName));
  return folder;
}

describe("embedding", () => {
  it("puts a paraphrase nearer than an unrelated text", async () => {
    const { embedder } = await startEmbedder();
    const texts = ["The cat sat on the mat", "A kitten is sitting on a rug", "Tax is due in April"];
    const [cat, kitten, tax] = await embedder.embed(texts, "document", signal);
    expect(dot(cat, cat)).toBeCloseTo(1);
    expect(dot(cat, kitten)).toBeGreaterThan(0.5);
    expect(dot(cat, tax)).toBeLessThan(0.2);
  });

  it("gives a text the same vector in any batch, position and process", async () => {
    const { embedder } = await startEmbedder({ workers: 2 });
    const texts = paragraphs(60);
    const together = await embedder.embed(texts, "document", signal);
    const alone = await Promise.all(texts.map((text) => embedder.embed([text], "query", signal)));
    expect(together).toEqual(alone.flat());
    expect(together.every((vector) => vector.buffer.byteLength === 384 * 4)).toBe(true);
    expect(await embedder.embed([], "document", signal)).toEqual([]);
  });

  it("gives a unit vector for empty, odd and enormous texts", async () => {
    const { embedder } = await startEmbedder();
    const odd = ["", " \n", "😀🎉", "bolt\0nut \ud83d <|endoftext|>"];
    const enormous = ["x", "😀", "\u0301\u0323", "库", "."].map((unit) => unit.repeat(250_000));
    for (const vector of await embedder.embed([...odd, ...enormous], "document", signal)) {
      expect(dot(vector, vector)).toBeCloseTo(1);
    }
  });

  it("reads 254 tokens and no more", async () => {
    const { embedder } = await startEmbedder();
    const texts = [253, 254].flatMap((length) =>
      ["cat", "tax"].map((last) => "the ".repeat(length) + last),
    );
    const [catRead, taxRead, catUnread, taxUnread] = await embedder.embed(texts, "query", signal);
    expect(catRead).not.toEqual(taxRead);
    expect(catUnread).toEqual(taxUnread);
  });

  it("counts tokens with no padding, truncation or special ones", async () => {
    const { embedder } = await startEmbedder();
    const texts = ["", "hello world", "word ".repeat(30_000), "[SEP]", "库".repeat(5000), "a"];
    expect(await embedder.countTokens(texts, signal)).toEqual([0, 2, 30_000, 3, 5000, 1]);
  });

  it("gives each token its vector and its whole word", async () => {
    const { embedder } = await startEmbedder();
    const query = "Kubernetes café [SEP] 😀?";
    const { words, vectors, pooled } = await embedder.embedTokens(query, signal);
    expect([...new Set(words)]).toEqual(["kubernetes", "cafe", "[", "sep", "]", "😀", "?"]);
    expect(words.filter((word) => word === "kubernetes").length).toBeGreaterThan(1);
    expect(vectors).toHaveLength(words.length * 384);
    expect([pooled]).toEqual(await embedder.embed([query], "query", signal));
    expect((await embedder.embedTokens("", signal)).words).toEqual([]);
  });

  it("lines token vectors up with their words", async () => {
    const { embedder } = await startEmbedder();
    const first = (await embedder.embedTokens("dog and bank", signal)).vectors;
    const second = (await embedder.embedTokens("bank and dog", signal)).vectors;
    const dog = first.subarray(0, 384);
    expect(dot(dog, second.subarray(768))).toBeGreaterThan(dot(dog, second.subarray(0, 384)));
  });
});

describe("a model folder", () => {
  it("has the same identity as the cache, wherever its files lie", async () => {
    const cached = createTestEmbedder({ cache_dir: join(await modelFolder(), "..") });
    const flat = createTestEmbedder({ model: "mine", model_dir: await flatFolder("model.onnx") });
    const model = await cached.embedder.prepare(signal);
    // Stored vectors carry this id, so changing it makes every user embed everything again.
    expect(model).toEqual({ id: "onnx:9a8caf6567af761b", dimensions: 384, maxTokens: 254 });
    expect(await flat.embedder.prepare(signal)).toEqual(model);
  });

  it("has another identity when it reads another number of tokens", async () => {
    const { embedder } = await startEmbedder({ max_tokens: 32 });
    const model = await embedder.prepare(signal);
    expect(model.maxTokens).toBe(32);
    expect(model.id).not.toBe("onnx:9a8caf6567af761b");
  });

  it("names what is missing, and loads once it is there", async () => {
    const folder = await temporaryFolder();
    const { embedder } = createTestEmbedder({ model_dir: folder });
    await expect(embedder.prepare(signal)).rejects.toThrow(
      `${folder} has no readable tokenizer.json`,
    );
    await expect(embedder.embed(["a"], "query", signal)).rejects.toThrow("is not loaded");
    await cp(join(await modelFolder(), "tokenizer.json"), join(folder, "tokenizer.json"));
    await mkdir(join(folder, "model.onnx"));
    await expect(embedder.prepare(signal)).rejects.toThrow(/no readable .*model\.onnx/);
    await cp(await modelFolder(), folder, { recursive: true });
    expect((await embedder.prepare(signal)).dimensions).toBe(384);
  });

  it.each(["tokenizer.json", "model_quantized.onnx"])("names a broken %s", async (name) => {
    const folder = await flatFolder("model.onnx");
    await writeFile(join(folder, name), "version https://git-lfs.github.com/spec/v1");
    const { embedder } = createTestEmbedder({ model_dir: folder });
    await expect(embedder.prepare(signal)).rejects.toThrow(`cannot load ${join(folder, name)}`);
  });

  it("refuses more tokens than the model has positions", async () => {
    await expect(startEmbedder({ max_tokens: 600 })).rejects.toThrow("max_tokens (600)");
  });

  it("never mixes in vectors from files that were swapped after the start", async () => {
    const folder = await flatFolder("model.onnx");
    const { embedder } = await startEmbedder({ model_dir: folder });
    await writeFile(join(folder, "tokenizer.json"), " ", { flag: "a" });
    await expect(embedder.embed(["a"], "document", signal)).rejects.toThrow("has changed");
  });
});
