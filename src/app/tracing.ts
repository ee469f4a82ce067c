import type { Config } from "../config/schema.js";
import type { Llm } from "../spi/llm.js";
import type { Outbound } from "../spi/outbound.js";
import type { Logger } from "../telemetry/logger.js";
import { type Collector, findCollector } from "../telemetry/otel/collector.js";
import type { Tracing } from "../telemetry/otel/start-sdk.js";
import { currentTracer, inSpan, streamIn } from "../telemetry/tracing.js";
import type { EngineProviders, Providers } from "./providers.js";

/** Checks the OTEL_* variables, and loads nothing. Undefined when tracing is off. */
export function chooseCollector(config: Config): Collector | undefined {
  return config.observability.otel_enabled ? findCollector(process.env) : undefined;
}

export async function startTracing(
  collector: Collector,
  outbound: Outbound,
  logger: Logger,
): Promise<Tracing> {
  const { startSdk } = await import("../telemetry/otel/start-sdk.js");
  return startSdk(collector, outbound, logger);
}

/** A proxy, since a plugin's capabilities and optional methods change with each handshake. */
function traceCalls<Provider extends object>(
  name: string,
  provider: Provider,
  methods: readonly (keyof Provider)[],
): Provider {
  return new Proxy(provider, {
    get(target, key) {
      const value = Reflect.get(target, key);
      if (typeof value !== "function" || !methods.some((method) => method === key)) {
        return value;
      }
      return (...inputs: unknown[]) =>
        inSpan(`${name}.${String(key)}`, () => Reflect.apply(value, target, inputs));
    },
  });
}

function traceLlm(llm: Llm): Llm {
  return {
    get contextWindow() {
      return llm.contextWindow;
    },
    async *complete(request, signal) {
      const attributes = { "gen_ai.request.max_tokens": request.maxTokens };
      const span = currentTracer()?.startChild("llm.complete", { attributes, isClient: true });
      const events = llm.complete(request, signal);
      for await (const event of span === undefined ? events : streamIn(span, events)) {
        if (event.type === "end") {
          span?.set({
            "gen_ai.usage.input_tokens": event.usage?.inputTokens,
            "gen_ai.usage.output_tokens": event.usage?.outputTokens,
          });
        }
        yield event;
      }
    },
  };
}

/** Gives each call that a request makes to a provider a span, which holds none of its arguments. */
export function traceProviders(
  providers: Providers | EngineProviders,
): Providers | EngineProviders {
  const { ledger, llm, accessPolicy } = providers;
  const shared = {
    ledger: traceCalls("ledger", ledger, ["read", "write", "eraseResidue"]),
    llm: llm && traceLlm(llm),
    accessPolicy: accessPolicy && traceCalls("access_policy", accessPolicy, ["check"]),
  };
  if ("engine" in providers) {
    const engine = traceCalls("engine", providers.engine, [
      "retain",
      "recall",
      "reflect",
      "remove",
    ]);
    return { ...providers, ...shared, engine };
  }
  const { vectors, keywords, graph, embedder, reranker } = providers;
  return {
    ...providers,
    ...shared,
    vectors: traceCalls("vector_store", vectors, ["upsert", "search", "remove"]),
    keywords: traceCalls("document_store", keywords, ["upsert", "search", "remove"]),
    graph: traceCalls("graph_store", graph, ["upsert", "expand", "remove"]),
    embedder: traceCalls("embedder", embedder, [
      "embed",
      "embedSketched",
      "embedTokens",
      "countTokens",
    ]),
    reranker: reranker && traceCalls("reranker", reranker, ["rerank"]),
  };
}
