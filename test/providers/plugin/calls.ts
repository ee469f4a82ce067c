import { create, type DescMethod } from "@bufbuild/protobuf";
import type { ConnectRouter } from "@connectrpc/connect";
import { AccessPolicyService } from "../../../gen/astrocyte/plugin/v1/access_policy_pb.js";
import { DocumentStoreService } from "../../../gen/astrocyte/plugin/v1/document_store_pb.js";
import { EmbedderService } from "../../../gen/astrocyte/plugin/v1/embedder_pb.js";
import { ExportSinkService } from "../../../gen/astrocyte/plugin/v1/export_sink_pb.js";
import { GraphStoreService } from "../../../gen/astrocyte/plugin/v1/graph_store_pb.js";
import { LlmService } from "../../../gen/astrocyte/plugin/v1/llm_pb.js";
import { RerankerService } from "../../../gen/astrocyte/plugin/v1/reranker_pb.js";
import { VectorStoreService } from "../../../gen/astrocyte/plugin/v1/vector_store_pb.js";
import { EventSchema } from "../../../gen/astrocyte/v1/events_pb.js";
import { createPluginAccessPolicy } from "../../../src/providers/plugin/access-policy.js";
import { createPluginDocumentStore } from "../../../src/providers/plugin/document-store.js";
import { createPluginEmbedder } from "../../../src/providers/plugin/embedder.js";
import { createPluginExportSink } from "../../../src/providers/plugin/export-sink.js";
import { createPluginGraphStore } from "../../../src/providers/plugin/graph-store.js";
import { createPluginLlm } from "../../../src/providers/plugin/llm.js";
import type { Plugin } from "../../../src/providers/plugin/plugin.js";
import { createPluginReranker } from "../../../src/providers/plugin/reranker.js";
import { createPluginVectorStore } from "../../../src/providers/plugin/vector-store.js";
import { collect, signal } from "./scripted-plugin.js";

export const MODEL = { id: "first", dimensions: 2, maxTokens: 8 };
export const CONTEXT = { namespace: "ledger" };
export const SEARCH = { bankId: "bank", filter: {}, limit: 2, terms: [{ term: "a", weight: 1 }] };
export const PROMPT = { messages: [{ role: "user", content: "Hello" }], maxTokens: 4 } as const;

const VECTOR_QUERY = { ...SEARCH, model: MODEL, vector: Float32Array.of(1, 0) };
const EXPANSION = { ...SEARCH, entities: ["dock"], fanOut: 1, scanLimit: 9 };
const QUESTION = {
  principal: "ann",
  bankId: "b",
  permission: "read",
  operation: "Recall",
} as const;

type Call = [method: DescMethod, call: (plugin: Plugin) => Promise<unknown>];

/** One typical call through each adapter, with the method that it reaches. */
export const CALLS = {
  embedder: [
    EmbedderService.method.embed,
    (plugin) => createPluginEmbedder(plugin).embed(["a"], "query", signal),
  ],
  llm: [
    LlmService.method.complete,
    (plugin) => collect(createPluginLlm(plugin).complete(PROMPT, signal)),
  ],
  reranker: [
    RerankerService.method.rerank,
    (plugin) => createPluginReranker(plugin).rerank("q", ["a"], signal),
  ],
  vectors: [
    VectorStoreService.method.searchVectors,
    (plugin) => createPluginVectorStore(plugin, CONTEXT).search(VECTOR_QUERY, signal),
  ],
  documents: [
    DocumentStoreService.method.searchDocuments,
    (plugin) => createPluginDocumentStore(plugin, CONTEXT).search(SEARCH, signal),
  ],
  graph: [
    GraphStoreService.method.expandGraph,
    (plugin) => createPluginGraphStore(plugin, CONTEXT).expand(EXPANSION, signal),
  ],
  sink: [
    ExportSinkService.method.emitEvents,
    (plugin) => createPluginExportSink(plugin).emit([create(EventSchema)], signal),
  ],
  policy: [
    AccessPolicyService.method.checkAccess,
    (plugin) => createPluginAccessPolicy(plugin).check(QUESTION, signal),
  ],
} satisfies Record<string, Call>;

/** Routes in which `method` gives what `answer` does. A stream sends that as its one message. */
export function answering(method: DescMethod, answer: () => unknown, model = MODEL) {
  async function* stream() {
    yield await answer();
  }
  return (router: ConnectRouter) => {
    router.rpc(EmbedderService.method.loadModel, () => ({ model }));
    router.rpc(method, method.methodKind === "unary" ? answer : stream);
  };
}
