import type { DescService, MessageInitShape } from "@bufbuild/protobuf";
import type { ServiceImpl } from "@connectrpc/connect";
import { AccessPolicyService } from "../gen/astrocyte/plugin/v1/access_policy_pb.js";
import { DocumentStoreService } from "../gen/astrocyte/plugin/v1/document_store_pb.js";
import { EmbedderService } from "../gen/astrocyte/plugin/v1/embedder_pb.js";
import { EngineService } from "../gen/astrocyte/plugin/v1/engine_pb.js";
import { ExportSinkService } from "../gen/astrocyte/plugin/v1/export_sink_pb.js";
import { GraphStoreService } from "../gen/astrocyte/plugin/v1/graph_store_pb.js";
import { LlmService } from "../gen/astrocyte/plugin/v1/llm_pb.js";
import { OutboundTransportService } from "../gen/astrocyte/plugin/v1/outbound_transport_pb.js";
import type { DescribeResponseSchema } from "../gen/astrocyte/plugin/v1/provider_plugin_pb.js";
import { RerankerService } from "../gen/astrocyte/plugin/v1/reranker_pb.js";
import { VectorStoreService } from "../gen/astrocyte/plugin/v1/vector_store_pb.js";

/** Each kind's service, under the name of its field in the handshake. */
export const SERVICES = {
  embedder: EmbedderService,
  llm: LlmService,
  reranker: RerankerService,
  vectorStore: VectorStoreService,
  documentStore: DocumentStoreService,
  graphStore: GraphStoreService,
  engine: EngineService,
  exportSink: ExportSinkService,
  accessPolicy: AccessPolicyService,
  outboundTransport: OutboundTransportService,
};

/** The calls that a provider may leave out, each with the capability that promises it. */
export const OPTIONAL_CALLS = {
  countTokens: "countTokens",
  embedTokens: "tokenVectors",
  forgetMemories: "forget",
  reflectOnMemories: "reflect",
};

export type Kind = keyof typeof SERVICES;

export type Description = MessageInitShape<typeof DescribeResponseSchema>;

type Handlers<Service extends DescService> = Partial<ServiceImpl<Service>> &
  Omit<ServiceImpl<Service>, keyof typeof OPTIONAL_CALLS>;

/** A provider of one kind: a method for each call of its service, and what it declares. */
export type Provider<Name extends Kind> = Handlers<(typeof SERVICES)[Name]> & {
  readonly capabilities?: Description[Name];
};
