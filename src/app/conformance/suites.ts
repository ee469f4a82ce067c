import assert from "node:assert/strict";
import { randomUUID } from "node:crypto";
import { LlmService } from "../../../gen/astrocyte/plugin/v1/llm_pb.js";
import { ACCESS_POLICY_CHECKS } from "../../conformance/access-policy-suite.js";
import type { ConformanceCheck, Skipped } from "../../conformance/check.js";
import { EMBEDDER_CHECKS } from "../../conformance/embedder-suite.js";
import { engineChecks } from "../../conformance/engine-suite.js";
import { EXPORT_SINK_CHECKS } from "../../conformance/export-sink-suite.js";
import { GRAPH_CHECKS } from "../../conformance/graph-suite.js";
import { KEYWORD_CHECKS } from "../../conformance/keyword-suite.js";
import { LLM_CHECKS, SHORT_REQUEST } from "../../conformance/llm-suite.js";
import type { ProviderCheckBody } from "../../conformance/provider-checks.js";
import { RERANKER_CHECKS } from "../../conformance/reranker-suite.js";
import { TRANSPORT_CHECKS } from "../../conformance/transport-suite.js";
import { CHECK_LIMIT_MS } from "../../conformance/trial.js";
import { VECTOR_CHECKS } from "../../conformance/vector-suite.js";
import { createPluginAccessPolicy } from "../../providers/plugin/access-policy.js";
import { createPluginDocumentStore } from "../../providers/plugin/document-store.js";
import { createPluginEmbedder } from "../../providers/plugin/embedder.js";
import { createPluginEngine } from "../../providers/plugin/engine.js";
import { createPluginExportSink } from "../../providers/plugin/export-sink.js";
import { createPluginGraphStore } from "../../providers/plugin/graph-store.js";
import { createPluginLlm } from "../../providers/plugin/llm.js";
import { createPluginTransport } from "../../providers/plugin/outbound-transport.js";
import type { Plugin, PluginKind } from "../../providers/plugin/plugin.js";
import { createPluginReranker } from "../../providers/plugin/reranker.js";
import { createPluginVectorStore } from "../../providers/plugin/vector-store.js";
import type { StoreContext } from "../../spi/index-store.js";
import { HANDSHAKE_CHECKS } from "./handshake-checks.js";

/** A check that is ready to run on one plugin. */
export interface PluginCheck {
  readonly name: string;
  run(): Promise<Skipped | undefined>;
}

type Suite = (plugin: Plugin) => PluginCheck[];

/** Checks a plugin through the adapter that the server would use, under two new namespaces. */
function throughAdapter<Provider>(
  checks: readonly ConformanceCheck<Provider>[],
  adapt: (plugin: Plugin, context: StoreContext) => Provider,
): Suite {
  return (plugin) => {
    const namespaces = [`conformance-${randomUUID()}`, `conformance-${randomUUID()}`] as const;
    const subject = { namespaces, open: (namespace: string) => adapt(plugin, { namespace }) };
    return checks
      .filter((check) => !check.isAnsweredByAdapter)
      .map((check) => ({ name: check.name, run: () => check.run(subject) }));
  };
}

/** Checks a plugin's own messages. */
function onTheWire(bodies: Readonly<Record<string, ProviderCheckBody<Plugin>>>): Suite {
  return (plugin) =>
    Object.entries(bodies).map(([name, body]) => ({
      name,
      run: () => body(plugin, AbortSignal.timeout(CHECK_LIMIT_MS)),
    }));
}

/** The adapter stops reading at `end`, which would hide whatever follows. */
const llmStreamSuite = onTheWire({
  "ends its stream with end": async (plugin, signal) => {
    const request = { ...SHORT_REQUEST, messages: [...SHORT_REQUEST.messages] };
    let hasEnded = false;
    for await (const { event } of plugin.client(LlmService).complete(request, { signal })) {
      assert.ok(!hasEnded, `Nothing may follow end, got ${event.case ?? "an empty message"}`);
      hasEnded = event.case === "end";
    }
    assert.ok(hasEnded, "An answer must close with one end message, got none");
  },
});

export const handshakeSuite = onTheWire(HANDSHAKE_CHECKS);

/** The checks for each kind that a plugin can declare. */
export const SUITES: Record<PluginKind, Suite> = {
  embedder: throughAdapter(EMBEDDER_CHECKS, createPluginEmbedder),
  llm: (plugin) => [
    ...throughAdapter(LLM_CHECKS, createPluginLlm)(plugin),
    ...llmStreamSuite(plugin),
  ],
  reranker: throughAdapter(RERANKER_CHECKS, createPluginReranker),
  vectorStore: throughAdapter(VECTOR_CHECKS, createPluginVectorStore),
  documentStore: throughAdapter(KEYWORD_CHECKS, createPluginDocumentStore),
  graphStore: throughAdapter(GRAPH_CHECKS, createPluginGraphStore),
  engine: throughAdapter(engineChecks, createPluginEngine),
  exportSink: throughAdapter(EXPORT_SINK_CHECKS, (plugin) => ({
    ...createPluginExportSink(plugin),
    eventTypes: plugin.description?.exportSink?.eventTypes ?? [],
  })),
  accessPolicy: throughAdapter(ACCESS_POLICY_CHECKS, createPluginAccessPolicy),
  outboundTransport: throughAdapter(TRANSPORT_CHECKS, createPluginTransport),
};
