export { Code, ConnectError, type HandlerContext } from "@connectrpc/connect";
export * from "./gen/astrocyte/plugin/v1/access_policy_pb.js";
export * from "./gen/astrocyte/plugin/v1/document_store_pb.js";
export * from "./gen/astrocyte/plugin/v1/embedder_pb.js";
export * from "./gen/astrocyte/plugin/v1/engine_pb.js";
export * from "./gen/astrocyte/plugin/v1/export_sink_pb.js";
export * from "./gen/astrocyte/plugin/v1/graph_store_pb.js";
export * from "./gen/astrocyte/plugin/v1/index_pb.js";
export * from "./gen/astrocyte/plugin/v1/llm_pb.js";
export * from "./gen/astrocyte/plugin/v1/outbound_transport_pb.js";
export * from "./gen/astrocyte/plugin/v1/provider_plugin_pb.js";
export * from "./gen/astrocyte/plugin/v1/reranker_pb.js";
export * from "./gen/astrocyte/plugin/v1/vector_store_pb.js";
export { definePlugin, type Plugin, type PluginDefinition } from "./plugin/define-plugin.js";
export { ALL_FILTERS, matchesFilter } from "./plugin/filter.js";
export type { Provider } from "./plugin/kinds.js";
export {
  type PluginServer,
  type ServeOptions,
  type ServerTlsOptions,
  servePlugin,
} from "./plugin/serve-plugin.js";
