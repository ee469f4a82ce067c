import assert from "node:assert/strict";
import type { Embedder, EmbeddingModel, EmbeddingPurpose } from "../spi/embedder.js";
import { assertSame, show } from "./assertions.js";
import type { ConformanceCheck } from "./check.js";
import { indexOfBest, PASSAGES, repeatPassages, TOPICS, textOfTokens } from "./passages.js";
import { defineProviderChecks, FULL_BATCH, ODD_TEXTS } from "./provider-checks.js";

/** Batching moves a quantized model's vectors a little. Another text's is much further off. */
const SAME_COSINE = 0.97;

const MAX_MODEL_ID_LENGTH = 255;

/** Keeps an overlong text within one request. */
const MAX_TESTED_TOKENS = 200_000;

/** Far enough past a model's limit that truncation shows. */
const SURPLUS_TOKENS = 50;

const TOO_WIDE = { skipped: `the model reads more than ${MAX_TESTED_TOKENS} tokens` };
const NO_VECTOR = new Float32Array();

interface Loaded {
  readonly model: EmbeddingModel;
  /** Fails unless each text gets one sound vector. */
  embed(texts: readonly string[], purpose?: EmbeddingPurpose): Promise<Float32Array[]>;
}

async function load(embedder: Embedder, signal: AbortSignal): Promise<Loaded> {
  const model = await embedder.prepare(signal);
  return {
    model,
    async embed(texts, purpose = "document") {
      const vectors = await embedder.embed(texts, purpose, signal);
      assertSame(vectors.length, texts.length, "There must be one vector for each text");
      for (const vector of vectors) {
        assertSame(vector.length, model.dimensions, "A vector must have the model's dimensions");
        assert.ok(vector.every(Number.isFinite), "A vector must hold only finite numbers");
        assert.ok(vector.some(Boolean), "A vector must not be all zeros");
      }
      return vectors;
    },
  };
}

function dot(left: Float32Array, right: Float32Array): number {
  return left.reduce((sum, value, index) => sum + value * (right[index] ?? 0), 0);
}

function cosine(left: Float32Array = NO_VECTOR, right: Float32Array = NO_VECTOR): number {
  return dot(left, right) / Math.sqrt(dot(left, left) * dot(right, right));
}

function assertAlike(
  left: Float32Array | undefined,
  right: Float32Array | undefined,
  rule: string,
): void {
  const found = cosine(left, right);
  assert.ok(found >= SAME_COSINE, `${rule}: expected a cosine of about 1, got ${found.toFixed(3)}`);
}

function foldWord(text: string): string {
  return text.toLowerCase().replace(/\s/g, "");
}

/** What an `Embedder` must do. */
export const EMBEDDER_CHECKS: readonly ConformanceCheck<Embedder>[] =
  defineProviderChecks<Embedder>({
    "describes one model, however often it is loaded": async (embedder, signal) => {
      const model = await embedder.prepare(signal);
      const { id, dimensions, maxTokens } = model;
      const isNamed = id !== "" && id.length <= MAX_MODEL_ID_LENGTH;
      assert.ok(isNamed, `A model's id must have 1 to ${MAX_MODEL_ID_LENGTH} characters`);
      assert.ok(dimensions > 0 && maxTokens > 0, `A model needs its sizes, got ${show(model)}`);
      assertSame(await embedder.prepare(signal), model, "Loading again must give the same model");
    },

    "gives a sound vector for any text, as a query or a document": async (embedder, signal) => {
      const { embed } = await load(embedder, signal);
      await embed(ODD_TEXTS, "query");
      await embed(ODD_TEXTS, "document");
    },

    "puts a query nearest to the passage that answers it": async (embedder, signal) => {
      const { embed } = await load(embedder, signal);
      const passages = await embed(PASSAGES);
      for (const [index, { query }] of TOPICS.entries()) {
        const [vector] = await embed([query], "query");
        const cosines = passages.map((passage) => cosine(vector, passage));
        const rule = `Of the cosines ${show(cosines)} with ${show(query)}, the highest's position`;
        assertSame(indexOfBest(cosines), index, rule);
      }
    },

    "gives a text the same vector alone and anywhere in a full batch": async (embedder, signal) => {
      const { embed } = await load(embedder, signal);
      const alone = (await Promise.all(PASSAGES.map((passage) => embed([passage])))).flat();
      const together = await embed(repeatPassages(FULL_BATCH));
      for (const [index, vector] of together.entries()) {
        const rule = `Text ${index} of a batch must get the vector that it gets alone`;
        assertAlike(vector, alone[index % PASSAGES.length], rule);
      }
    },

    "takes a text that is longer than the model reads": async (embedder, signal) => {
      const { model, embed } = await load(embedder, signal);
      if (model.maxTokens > MAX_TESTED_TOKENS) {
        return TOO_WIDE;
      }
      await embed([textOfTokens(model.maxTokens + SURPLUS_TOKENS)]);
    },

    "counts tokens without special ones, and without truncating": async (embedder, signal) => {
      const { model } = await load(embedder, signal);
      if (embedder.countTokens === undefined) {
        return { skipped: "the embedder does not declare count_tokens" };
      }
      const length = Math.min(model.maxTokens, MAX_TESTED_TOKENS) + SURPLUS_TOKENS;
      const counts = await embedder.countTokens([textOfTokens(length), "", "clay"], signal);
      assertSame(counts.length, 3, "There must be one count for each text");
      const [long = 0, empty, word = 0] = counts;
      assertSame(empty, 0, "Special tokens must not count, so the tokens of an empty text");
      assert.ok(word >= 1 && word < length, `One word must have a few tokens, got ${word}`);
      assert.ok(long >= length, `${length} words must have as many tokens or more, got ${long}`);
    },

    "embeds a query token by token": async (embedder, signal) => {
      const { model, embed } = await load(embedder, signal);
      if (embedder.embedTokens === undefined) {
        return { skipped: "the embedder does not declare token_vectors" };
      }
      const query = "the unglazed stoneware kiln";
      const { words, vectors, pooled } = await embedder.embedTokens(query, signal);
      const distinct = [...new Set(words.map(foldWord))];
      assertSame(
        distinct,
        query.split(" "),
        "Each token must name its whole word, and none be special",
      );
      assertSame(
        vectors.length,
        words.length * model.dimensions,
        "The numbers in all token vectors",
      );
      assert.ok(vectors.every(Number.isFinite), "A token's vector must hold only finite numbers");
      const [whole] = await embed([query], "query");
      assertAlike(pooled, whole, "pooled must be the query's ordinary embedding");
    },
  });
