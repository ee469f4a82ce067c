import type { DescService } from "@bufbuild/protobuf";
import type { Client } from "@connectrpc/connect";
import type { DescribeResponse } from "../../../gen/astrocyte/plugin/v1/provider_plugin_pb.js";

/** The fields of `DescribeResponse` that each declare one kind of provider. */
export const PLUGIN_KINDS = [
  "embedder",
  "llm",
  "reranker",
  "vectorStore",
  "documentStore",
  "graphStore",
  "engine",
  "exportSink",
  "accessPolicy",
  "outboundTransport",
] as const satisfies readonly (keyof DescribeResponse)[];

export type PluginKind = (typeof PLUGIN_KINDS)[number];

/** A link to one plugin, in another process or in this one. Creating it contacts nothing. */
export interface Plugin {
  /** Its address or module path, for messages. It holds no secret. */
  readonly label: string;

  /** The latest handshake. Undefined until one has succeeded. */
  readonly description: DescribeResponse | undefined;

  /**
   * Shakes hands, unless that has been done since the plugin was last lost. Rejects if it cannot be
   * reached, speaks no version that the host does, or does not serve `kind`.
   */
  describe(signal: AbortSignal, kind?: PluginKind): Promise<DescribeResponse>;

  /**
   * A client whose calls have a deadline and a limit on the reply's size. It never throws a
   * `ConnectError`, which could be taken for the host's own: a refusal is a `RejectedError`, and
   * anything else a plain error that names the plugin.
   */
  client<Service extends DescService>(service: Service): Client<Service>;

  /** Rejects, saying why, unless the plugin reports that it is serving. */
  checkHealth(signal: AbortSignal): Promise<void>;

  close(): Promise<void>;
}
