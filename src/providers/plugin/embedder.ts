import { EmbedderService, EmbeddingPurpose } from "../../../gen/astrocyte/plugin/v1/embedder_pb.js";
import type { Vector } from "../../../gen/astrocyte/plugin/v1/index_pb.js";
import type { DescribeResponse } from "../../../gen/astrocyte/plugin/v1/provider_plugin_pb.js";
import type { Embedder, EmbeddingModel, TokenVectors } from "../../spi/embedder.js";
import { splitIntoBatches, textSize } from "./batches.js";
import { checkReply, PluginError, pluginText } from "./failure.js";
import { isToken } from "./identifiers.js";
import type { Plugin } from "./plugin.js";

/** Four times the largest in common use. A full batch of these still fits in a reply. */
const MAX_DIMENSIONS = 16_384;

/** The encoded size of `purpose`. */
const FIXED_BYTES = 2;

const PURPOSES = { query: EmbeddingPurpose.QUERY, document: EmbeddingPurpose.DOCUMENT };

/** The model that the host's vectors are from, and the handshake under which it was last seen. */
interface Loaded {
  readonly model: EmbeddingModel;
  readonly description: DescribeResponse;
}

export function createPluginEmbedder(plugin: Plugin): Embedder {
  const client = plugin.client(EmbedderService);
  let loaded: Loaded | undefined;

  async function loadModel(signal: AbortSignal): Promise<EmbeddingModel> {
    const { model } = await client.loadModel({}, { signal });
    checkReply(plugin, model !== undefined, "no model");
    const { id, dimensions, maxTokens } = model;
    checkReply(plugin, isToken(id), "a model id that is empty, too long or unprintable");
    const isSized = dimensions > 0 && dimensions <= MAX_DIMENSIONS;
    checkReply(plugin, isSized, `a model of ${dimensions} dimensions`);
    checkReply(plugin, maxTokens > 0, "a model with no max_tokens");
    return { id, dimensions, maxTokens };
  }

  function checkSameModel(id: string, model: EmbeddingModel): void {
    if (id !== model.id) {
      const change = `now has the model "${pluginText(id)}" in place of "${model.id}"`;
      throw new PluginError(
        plugin.label,
        `${change}. Put it back, or restart the server to adopt it`,
      );
    }
  }

  /** A new handshake may be with a new process, which has loaded nothing, or another model. */
  async function reload(signal: AbortSignal): Promise<Loaded> {
    const description = await plugin.describe(signal, "embedder");
    if (loaded?.description !== description) {
      const found = await loadModel(signal);
      const model = loaded?.model ?? found;
      checkSameModel(found.id, model);
      loaded = { model, description };
    }
    return loaded;
  }

  function toVector(vector: Vector | undefined, { dimensions }: EmbeddingModel): Float32Array {
    const values = vector?.values ?? [];
    const lengths = `a vector of ${values.length} dimensions instead of ${dimensions}`;
    checkReply(plugin, values.length === dimensions, lengths);
    checkReply(plugin, values.every(Number.isFinite), "a vector that is not finite");
    return Float32Array.from(values);
  }

  function toEmbedding(vector: Vector | undefined, model: EmbeddingModel): Float32Array {
    const embedding = toVector(vector, model);
    checkReply(plugin, embedding.some(Boolean), "a vector of zeros");
    return embedding;
  }

  async function mapTexts<Result>(
    allTexts: readonly string[],
    signal: AbortSignal,
    send: (texts: string[], model: EmbeddingModel) => Promise<Result[]>,
  ): Promise<Result[]> {
    const { model, description } = await reload(signal);
    const sizes = { limits: description.limits, sizeOf: textSize, fixedBytes: FIXED_BYTES };
    const allResults: Result[] = [];
    for (const texts of splitIntoBatches(allTexts, sizes)) {
      const results = await send(texts, model);
      const counts = `${results.length} results for ${texts.length} texts`;
      checkReply(plugin, results.length === texts.length, counts);
      allResults.push(...results);
    }
    return allResults;
  }

  function countTokens(allTexts: readonly string[], signal: AbortSignal): Promise<number[]> {
    return mapTexts(allTexts, signal, async (texts) => {
      const { counts } = await client.countTokens({ texts }, { signal });
      const areCounts = counts.every((count) => count >= 0);
      checkReply(plugin, areCounts, "a negative count of tokens");
      return counts;
    });
  }

  async function embedTokens(text: string, signal: AbortSignal): Promise<TokenVectors> {
    const { model } = await reload(signal);
    const { tokens, pooled, modelId } = await client.embedTokens({ text }, { signal });
    checkSameModel(modelId, model);
    checkReply(plugin, tokens.length <= model.maxTokens, "more tokens than its model reads");
    const rows = tokens.map(({ vector }) => toVector(vector, model));
    const vectors = new Float32Array(rows.length * model.dimensions);
    for (const [index, row] of rows.entries()) {
      vectors.set(row, index * model.dimensions);
    }
    return { words: tokens.map(({ word }) => word), vectors, pooled: toEmbedding(pooled, model) };
  }

  return {
    async prepare(signal) {
      const description = await plugin.describe(signal, "embedder");
      loaded = { model: await loadModel(signal), description };
      return loaded.model;
    },
    embed: (allTexts, purpose, signal) =>
      mapTexts(allTexts, signal, async (texts, model) => {
        const reply = await client.embed({ texts, purpose: PURPOSES[purpose] }, { signal });
        checkSameModel(reply.modelId, model);
        return reply.vectors.map((vector) => toEmbedding(vector, model));
      }),
    get countTokens() {
      return plugin.description?.embedder?.countTokens ? countTokens : undefined;
    },
    get embedTokens() {
      return plugin.description?.embedder?.tokenVectors ? embedTokens : undefined;
    },
    async close() {},
  };
}
