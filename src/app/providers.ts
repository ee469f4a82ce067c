import { parseSection } from "../config/parse-section.js";
import type { Config } from "../config/schema.js";
import type { Stores } from "../pipeline/retrieval/arms.js";
import { guardEmbedder, guardLedger, guardLlm, guardReranker } from "../policy/guard-providers.js";
import type { DownloadProgress } from "../providers/onnx/download.js";
import { onnxOptionsSchema } from "../providers/onnx/options.js";
import {
  litellmEmbedderOptionsSchema,
  litellmLlmOptionsSchema,
  openaiEmbedderOptionsSchema,
  openaiLlmOptionsSchema,
} from "../providers/openai/options.js";
import { createPluginReranker } from "../providers/plugin/reranker.js";
import type { AccessPolicy } from "../spi/access-policy.js";
import type { Embedder } from "../spi/embedder.js";
import type { Llm } from "../spi/llm.js";
import type { Outbound } from "../spi/outbound.js";
import type { Reranker } from "../spi/reranker.js";
import type { Logger } from "../telemetry/logger.js";
import { chooseAccessPolicy } from "./access-policy.js";
import { openLedger } from "./open-ledger.js";
import { chooseOutbound } from "./outbound.js";
import { createPlugins, type Plugins } from "./plugins.js";
import { chooseStores } from "./stores.js";

export interface ProviderContext {
  readonly logger: Logger;
  readonly onDownloadProgress?: (progress: DownloadProgress) => void;
}

/** The concrete things that the configuration names. */
export interface Providers extends Stores {
  readonly embedder: Embedder;
  readonly llm: Llm | undefined;
  readonly reranker: Reranker | undefined;
  readonly plugins: Plugins;
  /** Makes every outbound HTTP client. */
  readonly outbound: Outbound;
  readonly accessPolicy: AccessPolicy | undefined;
}

async function createEmbedder(
  config: Config,
  outbound: Outbound,
  context: ProviderContext,
): Promise<Embedder> {
  const section = config.embedding_provider_config;
  const key = "embedding_provider_config";
  if (config.embedding_provider === "local") {
    const options = parseSection(onnxOptionsSchema, section, key);
    const { createOnnxEmbedder } = await import("../providers/onnx/onnx-embedder.js");
    return createOnnxEmbedder(options, { ...context, env: process.env, fetch: outbound.fetch });
  }
  const schema =
    config.embedding_provider === "openai"
      ? openaiEmbedderOptionsSchema
      : litellmEmbedderOptionsSchema;
  const options = parseSection(schema, section, key);
  const { createOpenaiEmbedder } = await import("../providers/openai/openai-embedder.js");
  const guard = { name: "embedder", escalation: config.escalation, logger: context.logger };
  return guardEmbedder(createOpenaiEmbedder(options, outbound), guard);
}

async function createLlm(config: Config, outbound: Outbound): Promise<Llm | undefined> {
  if (config.llm_provider === undefined) {
    return undefined;
  }
  const schema =
    config.llm_provider === "openai" ? openaiLlmOptionsSchema : litellmLlmOptionsSchema;
  const options = parseSection(schema, config.llm_provider_config, "llm_provider_config");
  const { createOpenaiLlm } = await import("../providers/openai/openai-llm.js");
  return createOpenaiLlm(options, outbound);
}

async function createReranker(config: Config, plugins: Plugins): Promise<Reranker | undefined> {
  const { reranker_provider: name, reranker_provider_config: section } = config;
  if (name === undefined) {
    return undefined;
  }
  const key = "reranker_provider_config";
  return createPluginReranker(await plugins.choose({ kind: "reranker", name, section, key }));
}

/** Builds the providers. Their settings are all checked before anything is opened or contacted. */
export async function openProviders(config: Config, context: ProviderContext): Promise<Providers> {
  const { escalation } = config;
  const { logger } = context;
  const plugins = createPlugins(config, logger);
  const outbound = await chooseOutbound(config, plugins, logger);
  const accessPolicy = chooseAccessPolicy(config, outbound, logger);
  const openStores = await chooseStores(config, logger);
  const embedder = await createEmbedder(config, outbound, context);
  const llm = await createLlm(config, outbound);
  const reranker = await createReranker(config, plugins);
  const ledger = guardLedger(await openLedger(config, logger), {
    name: "ledger",
    escalation,
    logger,
  });
  return {
    ...openStores(ledger, outbound),
    embedder,
    accessPolicy,
    plugins,
    outbound,
    reranker: reranker && guardReranker(reranker, { name: "reranker", escalation, logger }),
    llm: llm && guardLlm(llm, { name: "llm", escalation, logger }),
  };
}
