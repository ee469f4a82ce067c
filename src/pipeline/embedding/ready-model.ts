import type { Embedding, MemoryContent } from "../../ledger/records.js";
import type { Embedder, EmbeddingModel, EmbeddingPurpose } from "../../spi/embedder.js";
import { estimateTokens } from "../../text/token-estimate.js";
import { chunkTexts } from "../chunking/chunk-texts.js";
import { type ClassifierSource, prepareClassifiers } from "./classifier.js";
import { keepContentSigns } from "./token-signs.js";
import { meanDirection, toUnitVector } from "./vectors.js";

/** Sentence models are trained on texts of this size, and it makes a passage worth reading. */
const CHUNK_TOKENS = 128;

export interface DocumentEmbedding {
  readonly embedding: Embedding;
  readonly category: string;
}

export interface QueryEmbedding {
  /** The query's ordinary unit vector. */
  readonly plain: Float32Array;
  /** Each token's word and vector. Both are empty if the embedder does not expose them. */
  readonly words: readonly string[];
  readonly tokenVectors: readonly Float32Array[];
}

/** An embedder that has been prepared, with each of its replies checked. */
export interface ReadyModel extends EmbeddingModel {
  embedDocuments(
    contents: readonly Pick<MemoryContent, "text" | "contentType">[],
    signal: AbortSignal,
  ): Promise<Pick<DocumentEmbedding, "embedding">[]>;
  readonly classifierFor: ClassifierSource;
  embedQuery(query: string, signal: AbortSignal): Promise<QueryEmbedding>;
}

/** Prepares an embedder. Rejects if it cannot be had, or if its vectors are unusable. */
export async function prepareModel(embedder: Embedder, signal: AbortSignal): Promise<ReadyModel> {
  const model = await embedder.prepare(signal);

  function checkVectors(vectors: Float32Array[], texts: readonly string[]): Float32Array[] {
    if (vectors.length !== texts.length) {
      throw new Error(`The embedder returned ${vectors.length} vectors for ${texts.length} texts`);
    }
    return vectors.map((vector) => toUnitVector(vector, model.dimensions));
  }

  async function embed(
    texts: readonly string[],
    purpose: EmbeddingPurpose,
    callSignal: AbortSignal,
  ): Promise<Float32Array[]> {
    return checkVectors(await embedder.embed(texts, purpose, callSignal), texts);
  }

  async function embedChunks(
    texts: readonly string[],
    callSignal: AbortSignal,
  ): Promise<{ vectors: Float32Array[]; signs?: Uint8Array[] }> {
    if (embedder.embedSketched === undefined) {
      return { vectors: await embed(texts, "document", callSignal) };
    }
    const sketches = await embedder.embedSketched(texts, callSignal);
    return {
      vectors: checkVectors(
        sketches.map(({ vector }) => vector),
        texts,
      ),
      signs: sketches.map((sketch) => keepContentSigns(sketch, model.dimensions)),
    };
  }

  const classifierFor = await prepareClassifiers(
    (phrases, callSignal) => embed(phrases, "query", callSignal),
    signal,
  );

  const embedDocuments: ReadyModel["embedDocuments"] = async (contents, callSignal) => {
    const maxTokens = Math.min(CHUNK_TOKENS, model.maxTokens);
    const countTokens = (texts: readonly string[]): Promise<number[]> =>
      embedder.countTokens?.(texts, callSignal) ?? Promise.resolve(texts.map(estimateTokens));
    const documents = await chunkTexts(contents, { maxTokens, countTokens });
    const texts = contents.flatMap(({ text }, index) =>
      (documents[index] ?? []).map((span) => span.prefix + text.slice(span.start, span.end)),
    );
    const chunks = await embedChunks(texts, callSignal);
    return documents.map((spans) => {
      const vectors = chunks.vectors.splice(0, spans.length);
      const signs = chunks.signs?.splice(0, spans.length);
      return { embedding: { model: model.id, spans, vectors, signs } };
    });
  };

  async function embedQuery(query: string, callSignal: AbortSignal): Promise<QueryEmbedding> {
    if (embedder.embedTokens === undefined) {
      return {
        plain: meanDirection(await embed([query], "query", callSignal)),
        words: [],
        tokenVectors: [],
      };
    }
    const { words, vectors, pooled } = await embedder.embedTokens(query, callSignal);
    if (vectors.length !== words.length * model.dimensions) {
      throw new Error("The embedder's token vectors do not match its tokens");
    }
    const tokenVectors = words.map((_, row) =>
      vectors.subarray(row * model.dimensions, (row + 1) * model.dimensions),
    );
    return { plain: toUnitVector(pooled, model.dimensions), words, tokenVectors };
  }

  return { ...model, embedDocuments, embedQuery, classifierFor };
}
