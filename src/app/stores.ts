import { z } from "zod";
import { parseSection } from "../config/parse-section.js";
import type { Config } from "../config/schema.js";
import { isPluginName } from "../config/sections/providers.js";
import { idleMsOf } from "../config/sections/residence.js";
import {
  readEntries,
  toGraphEntries,
  toKeywordEntries,
  toVectorEntries,
} from "../jobs/index-entries.js";
import type { Ledger } from "../ledger/ledger.js";
import type { Stores } from "../pipeline/retrieval/arms.js";
import type { BreakerWatcher, GuardOptions } from "../policy/circuit-breaker.js";
import { guardGraphStore, guardKeywordStore, guardVectorStore } from "../policy/guard-stores.js";
import { createEmbeddedGraphStore } from "../providers/embedded/embedded-graph-store.js";
import { createEmbeddedKeywordStore } from "../providers/embedded/embedded-keyword-store.js";
import { neo4jOptionsSchema } from "../providers/neo4j/options.js";
import { createPluginDocumentStore } from "../providers/plugin/document-store.js";
import { createPluginGraphStore } from "../providers/plugin/graph-store.js";
import { createPluginVectorStore } from "../providers/plugin/vector-store.js";
import {
  pgvectorOptionsSchema,
  postgresKeywordOptionsSchema,
} from "../providers/postgres/options.js";
import { qdrantOptionsSchema } from "../providers/qdrant/options.js";
import type { GraphStore } from "../spi/graph-store.js";
import type { IndexStore } from "../spi/index-store.js";
import type { KeywordStore } from "../spi/keyword-store.js";
import type { Outbound } from "../spi/outbound.js";
import type { VectorStore } from "../spi/vector-store.js";
import type { Logger } from "../telemetry/logger.js";
import type { Plugins } from "./plugins.js";

const noOptionsSchema = z.strictObject({});
const embeddedVectorOptionsSchema = z.strictObject({ db_path: z.string().min(1).optional() });

/** A store whose settings have been checked. It needs the ledger, as its source or for its namespace. */
type Opener<Store> = (ledger: Ledger, outbound: Outbound) => Store;

/** A store in PostgreSQL shares the ledger's database, unless it names its own. */
function inLedgerDatabase(
  config: Config,
  section: Record<string, unknown>,
): Record<string, unknown> {
  return { connection_url: config.database_url, ...section };
}

async function chooseVectorStore(config: Config, plugins: Plugins): Promise<Opener<VectorStore>> {
  const section = config.vector_store_config;
  const key = "vector_store_config";
  const name = config.vector_store;
  if (isPluginName(name)) {
    const plugin = await plugins.choose({ kind: "vectorStore", name, section, key });
    return (ledger) => createPluginVectorStore(plugin, { namespace: ledger.id });
  }
  if (name === "qdrant") {
    const options = parseSection(qdrantOptionsSchema, section, key);
    const { createQdrantVectorStore } = await import("../providers/qdrant/qdrant-vector-store.js");
    return (ledger, outbound) =>
      createQdrantVectorStore(options, { namespace: ledger.id }, outbound);
  }
  if (name === "pgvector") {
    const options = parseSection(pgvectorOptionsSchema, inLedgerDatabase(config, section), key);
    const { createPgvectorStore } = await import("../providers/postgres/pgvector-store.js");
    return (ledger) => createPgvectorStore(options, { namespace: ledger.id });
  }
  parseSection(embeddedVectorOptionsSchema, section, key);
  const { createEmbeddedVectorStore } = await import(
    "../providers/embedded/embedded-vector-store.js"
  );
  return (ledger) =>
    createEmbeddedVectorStore(
      (bankId, cursor, model) =>
        readEntries(ledger, { bankId, model: model.id }, toVectorEntries, cursor),
      idleMsOf(config),
    );
}

export function documentStoreName(config: Config): string {
  return config.document_store ?? (config.database_url === undefined ? "embedded" : "postgres");
}

async function chooseKeywordStore(config: Config, plugins: Plugins): Promise<Opener<KeywordStore>> {
  const section = config.document_store_config;
  const key = "document_store_config";
  const name = documentStoreName(config);
  if (isPluginName(name)) {
    const plugin = await plugins.choose({ kind: "documentStore", name, section, key });
    return (ledger) => createPluginDocumentStore(plugin, { namespace: ledger.id });
  }
  if (name !== "embedded") {
    const options = parseSection(
      postgresKeywordOptionsSchema,
      inLedgerDatabase(config, section),
      key,
    );
    const { createPostgresKeywordStore } = await import(
      "../providers/postgres/postgres-keyword-store.js"
    );
    return (ledger) => createPostgresKeywordStore(options, { namespace: ledger.id });
  }
  parseSection(noOptionsSchema, section, key);
  return (ledger) =>
    createEmbeddedKeywordStore(
      (bankId, cursor) => readEntries(ledger, { bankId }, toKeywordEntries, cursor),
      idleMsOf(config),
    );
}

async function chooseGraphStore(config: Config, plugins: Plugins): Promise<Opener<GraphStore>> {
  const section = config.graph_store_config;
  const key = "graph_store_config";
  const name = config.graph_store;
  if (isPluginName(name)) {
    const plugin = await plugins.choose({ kind: "graphStore", name, section, key });
    return (ledger) => createPluginGraphStore(plugin, { namespace: ledger.id });
  }
  if (name === "neo4j") {
    const options = parseSection(neo4jOptionsSchema, section, key);
    const { createNeo4jGraphStore } = await import("../providers/neo4j/neo4j-graph-store.js");
    return (ledger) => createNeo4jGraphStore(options, { namespace: ledger.id });
  }
  parseSection(noOptionsSchema, section, key);
  return (ledger) =>
    createEmbeddedGraphStore(
      (bankId, cursor) => readEntries(ledger, { bankId }, toGraphEntries, cursor),
      idleMsOf(config),
    );
}

/** Checks the settings of the three indexes. Those outside this process get retries and a breaker. */
export async function chooseStores(
  config: Config,
  plugins: Plugins,
  logger: Logger,
  breakerWatcher?: BreakerWatcher,
): Promise<Opener<Stores>> {
  const openVectors = await chooseVectorStore(config, plugins);
  const openKeywords = await chooseKeywordStore(config, plugins);
  const openGraph = await chooseGraphStore(config, plugins);

  function guarded<Store extends IndexStore>(
    name: string,
    store: Store,
    guard: (store: Store, options: GuardOptions) => Store,
  ): Store {
    const options = { name, escalation: config.escalation, logger, breakerWatcher };
    return store.capabilities.persistent ? guard(store, options) : store;
  }

  return (ledger, outbound) => ({
    ledger,
    vectors: guarded("vector_store", openVectors(ledger, outbound), guardVectorStore),
    keywords: guarded("document_store", openKeywords(ledger, outbound), guardKeywordStore),
    graph: guarded("graph_store", openGraph(ledger, outbound), guardGraphStore),
  });
}
