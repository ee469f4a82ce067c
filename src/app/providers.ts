import { parseSection } from "../config/parse-section.js";
import type { Config } from "../config/schema.js";
import { isPluginName } from "../config/sections/providers.js";
import type { Ledger } from "../ledger/ledger.js";
import type { Stores } from "../pipeline/retrieval/arms.js";
import type { BreakerWatcher } from "../policy/circuit-breaker.js";
import { guardEmbedder, guardLedger, guardLlm, guardReranker } from "../policy/guard-providers.js";
import { anthropicOptionsSchema } from "../providers/anthropic/options.js";
import type { DownloadProgress } from "../providers/onnx/download.js";
import { onnxOptionsSchema, onnxRerankerOptionsSchema } from "../providers/onnx/options.js";
import {
  litellmEmbedderOptionsSchema,
  litellmLlmOptionsSchema,
  openaiEmbedderOptionsSchema,
  openaiLlmOptionsSchema,
} from "../providers/openai/options.js";
import { createPluginEmbedder } from "../providers/plugin/embedder.js";
import { createPluginLlm } from "../providers/plugin/llm.js";
import { createPluginReranker } from "../providers/plugin/reranker.js";
import type { AccessPolicy } from "../spi/access-policy.js";
import type { Embedder } from "../spi/embedder.js";
import type { Engine } from "../spi/engine.js";
import type { Llm } from "../spi/llm.js";
import type { Outbound } from "../spi/outbound.js";
import type { Reranker } from "../spi/reranker.js";
import type { Logger } from "../telemetry/logger.js";
import { chooseAccessPolicy } from "./access-policy.js";
import { chooseEngine } from "./engine.js";
import { type ChosenSink, chooseExportSinks } from "./export-sinks.js";
import { openLedger } from "./open-ledger.js";
import { chooseOutbound } from "./outbound.js";
import { createPlugins, type Plugins } from "./plugins.js";
import { chooseStores } from "./stores.js";

export interface ProviderContext {
  readonly logger: Logger;
  readonly breakerWatcher?: BreakerWatcher | undefined;
  readonly onDownloadProgress?: (progress: DownloadProgress) => void;
}

/** The concrete things that the configuration names, whatever the tier. */
interface SharedProviders {
  readonly ledger: Ledger;
  readonly llm: Llm | undefined;
  readonly plugins: Plugins;
  /** Makes every outbound HTTP client. */
  readonly outbound: Outbound;
  readonly accessPolicy: AccessPolicy | undefined;
  readonly exportSinks: readonly ChosenSink[];
}

interface StorageProviders extends Stores {
  readonly embedder: Embedder;
  readonly reranker: Reranker | undefined;
}

/** Those of the storage tier. */
export interface Providers extends SharedProviders, StorageProviders {}

export interface EngineProviders extends SharedProviders {
  readonly engine: Engine;
}

async function createEmbedder(
  config: Config,
  outbound: Outbound,
  plugins: Plugins,
  context: ProviderContext,
): Promise<Embedder> {
  const { embedding_provider: name, embedding_provider_config: section } = config;
  const key = "embedding_provider_config";
  const { logger, breakerWatcher } = context;
  const guard = { name: "embedder", escalation: config.escalation, logger, breakerWatcher };
  if (isPluginName(name)) {
    const plugin = await plugins.choose({ kind: "embedder", name, section, key });
    return guardEmbedder(createPluginEmbedder(plugin), guard);
  }
  if (name === "local") {
    const options = parseSection(onnxOptionsSchema, section, key);
    const { createOnnxEmbedder } = await import("../providers/onnx/onnx-embedder.js");
    return createOnnxEmbedder(options, { ...context, env: process.env, fetch: outbound.fetch });
  }
  const schema = name === "openai" ? openaiEmbedderOptionsSchema : litellmEmbedderOptionsSchema;
  const options = parseSection(schema, section, key);
  const { createOpenaiEmbedder } = await import("../providers/openai/openai-embedder.js");
  return guardEmbedder(createOpenaiEmbedder(options, outbound), guard);
}

async function createLlm(
  config: Config,
  outbound: Outbound,
  plugins: Plugins,
): Promise<Llm | undefined> {
  const { llm_provider: name, llm_provider_config: section } = config;
  const key = "llm_provider_config";
  if (name === undefined) {
    return undefined;
  }
  if (isPluginName(name)) {
    return createPluginLlm(await plugins.choose({ kind: "llm", name, section, key }));
  }
  if (name === "anthropic") {
    const options = parseSection(anthropicOptionsSchema, section, key);
    const { createAnthropicLlm } = await import("../providers/anthropic/anthropic-llm.js");
    return createAnthropicLlm(options, outbound);
  }
  const schema = name === "openai" ? openaiLlmOptionsSchema : litellmLlmOptionsSchema;
  const options = parseSection(schema, section, key);
  const { createOpenaiLlm } = await import("../providers/openai/openai-llm.js");
  return createOpenaiLlm(options, outbound);
}

async function createReranker(
  config: Config,
  plugins: Plugins,
  logger: Logger,
): Promise<Reranker | undefined> {
  const { reranker_provider: name, reranker_provider_config: section } = config;
  if (name === undefined) {
    return undefined;
  }
  const key = "reranker_provider_config";
  if (name === "local") {
    const options = parseSection(onnxRerankerOptionsSchema, section, key);
    const { createOnnxReranker } = await import("../providers/onnx/onnx-reranker.js");
    return createOnnxReranker(options, logger);
  }
  return createPluginReranker(await plugins.choose({ kind: "reranker", name, section, key }));
}

async function buildProviders(
  config: Config,
  plugins: Plugins,
  context: ProviderContext,
): Promise<Providers | EngineProviders> {
  const { escalation } = config;
  const { logger, breakerWatcher } = context;
  const outbound = await chooseOutbound(config, plugins, logger);
  const accessPolicy = await chooseAccessPolicy(config, outbound, plugins, logger, breakerWatcher);
  const openTier =
    config.provider_tier === "engine"
      ? await chooseEngine(config, plugins, logger, breakerWatcher)
      : await chooseStorage(config, { plugins, outbound }, context);
  const llm = await createLlm(config, outbound, plugins);
  const exportSinks = await chooseExportSinks(config, plugins, logger);
  const ledger = guardLedger(await openLedger(config, logger), {
    name: "ledger",
    escalation,
    logger,
    breakerWatcher,
  });
  return {
    ...openTier(ledger),
    ledger,
    accessPolicy,
    exportSinks,
    plugins,
    outbound,
    llm: llm && guardLlm(llm, { name: "llm", escalation, logger, breakerWatcher }),
  };
}

async function chooseStorage(
  config: Config,
  { plugins, outbound }: Pick<SharedProviders, "plugins" | "outbound">,
  context: ProviderContext,
): Promise<(ledger: Ledger) => StorageProviders> {
  const { escalation } = config;
  const { logger, breakerWatcher } = context;
  const openStores = await chooseStores(config, plugins, logger, breakerWatcher);
  const embedder = await createEmbedder(config, outbound, plugins, context);
  const reranker = await createReranker(config, plugins, logger);
  return (ledger) => ({
    ...openStores(ledger, outbound),
    embedder,
    reranker:
      reranker && guardReranker(reranker, { name: "reranker", escalation, logger, breakerWatcher }),
  });
}

/** Builds the providers. Their settings are all checked before anything is opened or contacted. */
export async function openProviders(
  config: Config,
  context: ProviderContext,
): Promise<Providers | EngineProviders> {
  const plugins = createPlugins(config, context.logger);
  try {
    return await buildProviders(config, plugins, context);
  } catch (error) {
    // A module that has been loaded may hold the process open.
    await plugins.close();
    throw error;
  }
}
