import { join } from "node:path";
import { z } from "zod";
import { parseSection } from "../config/parse-section.js";
import type { Config } from "../config/schema.js";
import { readEntries, toKeywordEntries, toVectorEntries } from "../jobs/index-targets.js";
import type { Ledger } from "../ledger/ledger.js";
import { openSqliteLedger } from "../ledger/sqlite/open-sqlite-ledger.js";
import { createEmbeddedKeywordStore } from "../providers/embedded/embedded-keyword-store.js";
import { createEmbeddedVectorStore } from "../providers/embedded/embedded-vector-store.js";
import type { DownloadProgress } from "../providers/onnx/download.js";
import { onnxOptionsSchema } from "../providers/onnx/options.js";
import {
  litellmEmbedderOptionsSchema,
  litellmLlmOptionsSchema,
  openaiEmbedderOptionsSchema,
  openaiLlmOptionsSchema,
} from "../providers/openai/options.js";
import type { Embedder } from "../spi/embedder.js";
import type { KeywordStore } from "../spi/keyword-store.js";
import type { Llm } from "../spi/llm.js";
import type { VectorStore } from "../spi/vector-store.js";
import type { Logger } from "../telemetry/logger.js";

const embeddedOptionsSchema = z.strictObject({ db_path: z.string().min(1).optional() });

export interface ProviderContext {
  readonly logger: Logger;
  readonly onDownloadProgress?: (progress: DownloadProgress) => void;
}

/** The concrete things that the configuration names. */
export interface Providers {
  readonly ledger: Ledger;
  readonly vectors: VectorStore;
  readonly keywords: KeywordStore;
  readonly embedder: Embedder;
  readonly llm: Llm | undefined;
}

async function createEmbedder(config: Config, context: ProviderContext): Promise<Embedder> {
  const section = config.embedding_provider_config;
  const key = "embedding_provider_config";
  if (config.embedding_provider === "local") {
    const options = parseSection(onnxOptionsSchema, section, key);
    const { createOnnxEmbedder } = await import("../providers/onnx/onnx-embedder.js");
    return createOnnxEmbedder(options, { ...context, env: process.env });
  }
  const schema =
    config.embedding_provider === "openai"
      ? openaiEmbedderOptionsSchema
      : litellmEmbedderOptionsSchema;
  const options = parseSection(schema, section, key);
  const { createOpenaiEmbedder } = await import("../providers/openai/openai-embedder.js");
  return createOpenaiEmbedder(options);
}

async function createLlm(config: Config): Promise<Llm | undefined> {
  if (config.llm_provider === undefined) {
    return undefined;
  }
  const schema =
    config.llm_provider === "openai" ? openaiLlmOptionsSchema : litellmLlmOptionsSchema;
  const options = parseSection(schema, config.llm_provider_config, "llm_provider_config");
  const { createOpenaiLlm } = await import("../providers/openai/openai-llm.js");
  return createOpenaiLlm(options);
}

/** Builds the providers. Their settings are all checked before anything is opened or contacted. */
export async function openProviders(config: Config, context: ProviderContext): Promise<Providers> {
  const embedded = parseSection(
    embeddedOptionsSchema,
    config.vector_store_config,
    "vector_store_config",
  );
  const embedder = await createEmbedder(config, context);
  const llm = await createLlm(config);
  const path = embedded.db_path ?? join(config.data_dir, "astrocyte.db");
  const ledger = await openSqliteLedger(path, context.logger);
  return {
    ledger,
    vectors: createEmbeddedVectorStore((bankId, model) =>
      readEntries(ledger, { bankId, model: model.id }, toVectorEntries),
    ),
    keywords: createEmbeddedKeywordStore((bankId) =>
      readEntries(ledger, { bankId }, toKeywordEntries),
    ),
    embedder,
    llm,
  };
}
