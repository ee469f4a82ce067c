import { availableParallelism } from "node:os";
import { describeError } from "../../errors/describe-error.js";
import type { Embedder, EmbeddingModel } from "../../spi/embedder.js";
import { DEFAULT_MODEL } from "./default-model.js";
import { cachedModelFolder, ensureCachedModel, type OnnxContext } from "./model-cache.js";
import { findModelFiles, modelIdOf } from "./model-files.js";
import { createModelProcesses, type ModelProcesses } from "./model-processes.js";
import type { OnnxOptions } from "./options.js";
import { assertRuntimeInstalled } from "./runtime.js";

/** Each worker holds a copy of the model, so a large machine gets more only when it asks. */
const MAX_DEFAULT_WORKERS = 4;

/** Creates the local embedder. Nothing is read, downloaded or started before `prepare`. */
export function createOnnxEmbedder(options: OnnxOptions, context: OnnxContext): Required<Embedder> {
  const maxTokens = options.max_tokens ?? DEFAULT_MODEL.maxTokens;
  const documentWorkers = options.workers ?? Math.min(availableParallelism(), MAX_DEFAULT_WORKERS);
  const lifetime = new AbortController();
  let preparation: Promise<EmbeddingModel> | undefined;
  let processes: ModelProcesses | undefined;

  async function load(signal: AbortSignal): Promise<EmbeddingModel> {
    assertRuntimeInstalled();
    const files =
      options.model_dir === undefined
        ? await ensureCachedModel(
            cachedModelFolder(options.cache_dir, context.env),
            context,
            signal,
          )
        : await findModelFiles(options.model_dir);
    const started = createModelProcesses({
      model: { kind: "load", files, maxTokens },
      documentWorkers,
      logger: context.logger,
    });
    try {
      const { pooled } = await started.embedTokens("ready", signal);
      processes = started;
      return { id: modelIdOf(files, maxTokens), dimensions: pooled.length, maxTokens };
    } catch (error) {
      await started.close();
      throw new Error(
        `${describeError(error)}. It must be a BERT-like model that ONNX Runtime can run on this machine: check model_dir and max_tokens, or configure another embedding provider`,
      );
    }
  }

  async function prepare(callerSignal: AbortSignal): Promise<EmbeddingModel> {
    const signal = AbortSignal.any([callerSignal, lifetime.signal]);
    signal.throwIfAborted();
    preparation ??= load(signal).catch((error: unknown) => {
      preparation = undefined;
      signal.throwIfAborted();
      throw new Error(`the model ${options.model} is not available: ${describeError(error)}`);
    });
    return preparation;
  }

  function prepared(): ModelProcesses {
    lifetime.signal.throwIfAborted();
    if (processes === undefined) {
      throw new Error(`the model ${options.model} is not loaded`);
    }
    return processes;
  }

  async function close(): Promise<void> {
    lifetime.abort(new Error("the embedder is closed"));
    await Promise.allSettled([preparation]);
    await processes?.close();
  }

  return {
    prepare,
    embed: async (texts, purpose, signal) => prepared().embed(texts, purpose, signal),
    countTokens: async (texts, signal) => prepared().countTokens(texts, signal),
    embedTokens: async (query, signal) => prepared().embedTokens(query, signal),
    embedSketched: async (texts, signal) => prepared().embedSketched(texts, signal),
    close,
  };
}
