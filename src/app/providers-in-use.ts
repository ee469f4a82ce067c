import { createRequire } from "node:module";
import { create, type JsonObject, toJson } from "@bufbuild/protobuf";
import {
  type DescribeResponse,
  DescribeResponseSchema,
} from "../../gen/astrocyte/plugin/v1/provider_plugin_pb.js";
import type { ProviderInUse } from "../admin/providers/provider-in-use.js";
import type { Config } from "../config/schema.js";
import { readFormatVersion } from "../ledger/format-version.js";
import type { ModelSource } from "../pipeline/embedding/model-supervisor.js";
import { kindName } from "../providers/plugin/handshake.js";
import type { PluginKind } from "../providers/plugin/plugin.js";
import { toWireFilterKinds } from "../providers/plugin/wire.js";
import type { ChosenSink } from "./export-sinks.js";
import { checkUse } from "./plugin-health.js";
import type { PluginUse } from "./plugins.js";
import type { EngineProviders, Providers } from "./providers.js";
import { documentStoreName } from "./stores.js";

const manifest: { version: string } = createRequire(import.meta.url)("#package");

const BUILT_IN = { version: manifest.version, address: "", protocolVersion: 0, required: false };

type BuiltIn = [kind: PluginKind, name: string | undefined, check?: ProviderInUse["check"]];

function isObject(value: unknown): value is JsonObject {
  return typeof value === "object" && value !== null;
}

function capabilitiesOf(kind: PluginKind, description: DescribeResponse | undefined): JsonObject {
  const options = { useProtoFieldName: true, alwaysEmitImplicit: true };
  const json = description && toJson(DescribeResponseSchema, description, options);
  const capabilities = isObject(json) ? json[kindName(kind)] : undefined;
  return isObject(capabilities) ? capabilities : {};
}

/** What the providers would declare if they were one plugin. */
function describeBuiltIns(providers: Providers | EngineProviders): DescribeResponse {
  const llm = providers.llm && { contextWindow: providers.llm.contextWindow };
  if ("engine" in providers) {
    return create(DescribeResponseSchema, { llm });
  }
  const { vectors, keywords, graph, embedder } = providers;
  return create(DescribeResponseSchema, {
    vectorStore: { filters: toWireFilterKinds(vectors.capabilities.filters) },
    documentStore: { filters: toWireFilterKinds(keywords.capabilities.filters) },
    graphStore: { filters: toWireFilterKinds(graph.capabilities.filters) },
    embedder: {
      countTokens: embedder.countTokens !== undefined,
      tokenVectors: embedder.embedTokens !== undefined,
    },
    llm,
  });
}

function fromPlugin(use: PluginUse): ProviderInUse {
  const { kind, plugin } = use;
  return {
    facts: () => ({
      kind: kindName(kind),
      instance: use.instance ?? "",
      name: plugin.description?.name ?? "",
      version: plugin.description?.version ?? "",
      address: plugin.label,
      protocolVersion: plugin.description?.protocolVersion ?? 0,
      capabilities: capabilitiesOf(kind, plugin.description),
      required: use.isRequired,
    }),
    check: (signal) => checkUse(use, signal),
  };
}

function fromBuiltInSink({ name: instance, builtIn }: ChosenSink): ProviderInUse[] {
  if (builtIn === undefined) {
    return [];
  }
  const facts = { kind: kindName("exportSink"), name: builtIn.provider, instance };
  return [{ facts: () => ({ ...BUILT_IN, ...facts, capabilities: {} }), check: builtIn.check }];
}

function listStorage(config: Config, providers: Providers, models: ModelSource): BuiltIn[] {
  const { vectors, keywords, graph, reranker } = providers;
  const isLocal = config.embedding_provider === "local";
  const checkEmbedder = async (signal: AbortSignal): Promise<unknown> =>
    models.require().embedQuery("Hello", signal);
  return [
    [
      "vectorStore",
      config.vector_store,
      async (signal) => vectors.prepare(models.require(), signal),
    ],
    ["documentStore", documentStoreName(config), (signal) => keywords.prepare(signal)],
    ["graphStore", config.graph_store, (signal) => graph.prepare(signal)],
    ["embedder", config.embedding_provider, isLocal ? checkEmbedder : undefined],
    [
      "reranker",
      config.reranker_provider,
      async (signal) => reranker?.rerank("Hello", ["Hello"], signal),
    ],
  ];
}

function listBuiltIns(
  config: Config,
  providers: Providers | EngineProviders,
  models: ModelSource | undefined,
): BuiltIn[] {
  const { proxy_url: proxy, ca_file: caFile, headers } = config.outbound_transport;
  return [
    ...("engine" in providers || models === undefined
      ? []
      : listStorage(config, providers, models)),
    ["llm", config.llm_provider],
    ["accessPolicy", config.access_control.policy_provider],
    ["outboundTransport", (proxy ?? caFile ?? headers) && "built-in"],
  ];
}

/** The ledger, the built-in providers and the plugins. */
export function listProvidersInUse(
  config: Config,
  providers: Providers | EngineProviders,
  models: ModelSource | undefined,
): ProviderInUse[] {
  const { uses } = providers.plugins;
  const ledgerName = config.database_url === undefined ? "sqlite" : "postgres";
  const ledger: ProviderInUse = {
    facts: () => ({
      ...BUILT_IN,
      kind: "ledger",
      name: ledgerName,
      capabilities: {},
      required: true,
    }),
    check: () => providers.ledger.read(readFormatVersion),
  };
  const builtIns = listBuiltIns(config, providers, models).flatMap(([kind, name, check]) => {
    if (name === undefined || uses.some((use) => use.kind === kind)) {
      return [];
    }
    const capabilities = capabilitiesOf(kind, describeBuiltIns(providers));
    return [{ facts: () => ({ ...BUILT_IN, kind: kindName(kind), name, capabilities }), check }];
  });
  const sinks = providers.exportSinks.flatMap(fromBuiltInSink);
  return [ledger, ...builtIns, ...sinks, ...uses.map(fromPlugin)];
}
