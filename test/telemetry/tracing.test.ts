import { afterEach, expect, onTestFinished, test, vi } from "vitest";
import { LlmService } from "../../gen/astrocyte/plugin/v1/llm_pb.js";
import { RerankerService } from "../../gen/astrocyte/plugin/v1/reranker_pb.js";
import { startEngineTier } from "../engine/engine-site.js";
import { collect } from "../server/scripted-server.js";
import { eventually } from "../support/eventually.js";
import { errorReply, startOpenaiServer } from "../support/openai-server.js";
import { addHandshake, startPluginServer } from "../support/plugin-server.js";
import { startProxy, startSite } from "../support/proxy.js";
import { startTestService } from "../support/service.js";
import { type ReceivedSpan, startGrpcReceiver, startHttpReceiver } from "./otlp-receiver.js";

const TRACE_ID = "4bf92f3577b34da6a3ce929d0e0e4736";
const CALLER = "00f067aa0ba902b7";
const TRACED = { headers: { traceparent: `00-${TRACE_ID}-${CALLER}-01`, baggage: "user=ada" } };
const MEMORY = { bankId: "b", content: "Ada flew the zeppelin to Ghent." };
const QUESTION = { bankId: "b", query: "Where did Ada fly the zeppelin?" };

afterEach(() => vi.unstubAllEnvs());

/** A service whose embedder and LLM are an OpenAI endpoint, unless `config` says otherwise. */
async function startTraced(endpoint: string, config: Record<string, unknown> = {}) {
  vi.stubEnv("OTEL_EXPORTER_OTLP_ENDPOINT", endpoint);
  const openai = await startOpenaiServer();
  onTestFinished(() => openai.close());
  const access = { api_base: openai.apiBase, api_key: "sk-hunter2", model: "m" };
  const service = await startTestService({
    config: {
      observability: { otel_enabled: true },
      embedding_provider: "openai",
      embedding_provider_config: access,
      llm_provider: "openai",
      llm_provider_config: access,
      ...config,
    },
  });
  onTestFinished(() => service.close());
  return { ...service, openai };
}

/** Each span as the names from the top of its trace down to itself. */
function pathsOf(spans: ReceivedSpan[]) {
  const pathOf = (id: string): string => {
    const span = spans.find(({ spanId }) => spanId === id);
    if (span === undefined) {
      return id === CALLER ? "caller" : "nobody";
    }
    return `${pathOf(span.parentId)} > ${span.name.replace(/^.*\//, "")}`;
  };
  return spans.map(({ spanId }) => pathOf(spanId));
}

function parentNamed(spans: ReceivedSpan[], traceparent: unknown) {
  return spans.find(({ spanId }) => traceparent === `00-${TRACE_ID}-${spanId}-01`)?.name;
}

test("one trace runs from the caller through every stage, and is flushed at shutdown", async () => {
  const receiver = await startHttpReceiver();
  const proxy = await startProxy({ credentials: "ada:hunter2" });
  const toPlugin: unknown[] = [];
  const plugin = await startPluginServer((router) => {
    addHandshake(router, { reranker: {} });
    router.service(RerankerService, {
      rerank({ texts }, { requestHeader }) {
        toPlugin.push(requestHeader.get("traceparent"));
        return { scores: texts.map(() => 5) };
      },
    });
  });
  onTestFinished(() => plugin.close());
  vi.stubEnv("OTEL_BSP_SCHEDULE_DELAY", "600000");
  vi.stubEnv("OTEL_SERVICE_NAME", "memory-east");
  vi.stubEnv("OTEL_RESOURCE_ATTRIBUTES", "environment=staging");
  vi.stubEnv("OTEL_EXPORTER_OTLP_HEADERS", "x-key=hunter2");
  vi.stubEnv("OTEL_EXPORTER_OTLP_COMPRESSION", "gzip");
  const { client, url, openai, logs, close } = await startTraced(receiver.url, {
    reranker_provider: "plugin",
    reranker_provider_config: { address: plugin.address },
    outbound_transport: { proxy_url: `http://ada:hunter2@${proxy.host}`, proxy_loopback: true },
  });
  await client.retain(MEMORY, TRACED);
  await client.recall({ ...QUESTION, effort: "thorough" }, TRACED);
  await client.reflect(QUESTION, TRACED);
  openai.behaviour.chat = errorReply(400, "No zeppelin here");
  await client.reflect(QUESTION, TRACED);
  await client.forget({ bankId: "b", scope: "all" }, TRACED);
  await fetch(`${url}/health`, TRACED);
  expect(receiver.spans()).toEqual([]);
  await close();

  const spans = receiver.spans();
  const paths = pathsOf(spans);
  expect(paths).toEqual(
    expect.arrayContaining([
      "caller > Retain > retain.screen",
      "caller > Retain > retain.limits",
      "caller > Retain > retain.prepare > embedder.embed",
      "caller > Retain > retain.commit > ledger.write",
      "caller > Retain > retain.commit > index.semantic > vector_store.upsert",
      "caller > Retain > retain.commit > index.keyword > document_store.upsert",
      "caller > Retain > retain.commit > index.graph > graph_store.upsert",
      "caller > Recall > recall.embed > embedder.embed",
      "caller > Recall > recall.semantic > vector_store.search",
      "caller > Recall > recall.keyword > document_store.search",
      "caller > Recall > recall.graph > graph_store.expand",
      "caller > Recall > recall.load > ledger.read",
      "caller > Recall > recall.reranker > reranker.rerank > Rerank",
      "caller > Reflect > reflect.recall > recall.present",
      "caller > Reflect > llm.complete",
      "caller > Forget > forget.find > ledger.read",
      "caller > Forget > forget.erase > index.semantic > vector_store.remove",
      "caller > Forget > ledger.eraseResidue",
    ]),
  );
  // Neither background work nor probes left a span.
  expect(paths.filter((path) => !/^caller > (Retain|Recall|Reflect|Forget)/.test(path))).toEqual(
    [],
  );
  expect(new Set(spans.map(({ traceId }) => traceId))).toEqual(new Set([TRACE_ID]));
  expect(spans.filter(({ isError }) => isError)).toMatchObject([{ name: "llm.complete" }]);

  // Extraction asks the same model, in the background.
  const asked = openai.chatRequests.find(({ prompt }) => prompt.includes(QUESTION.query));
  const { traceparent, baggage } = asked?.headers ?? {};
  expect([parentNamed(spans, traceparent), baggage]).toEqual(["llm.complete", undefined]);
  expect(parentNamed(spans, toPlugin[0])).toBe("astrocyte.plugin.v1.RerankerService/Rerank");

  expect(receiver.seen).toMatchObject([
    { line: "POST /v1/traces", headers: { "x-key": "hunter2" } },
  ]);
  expect(proxy.seen.map(({ line }) => line)).toContain(`POST ${receiver.url}/v1/traces`);
  expect(receiver.text()).toMatch(/memory-east/);
  expect(receiver.text()).toMatch(/staging/);
  expect(receiver.text()).not.toMatch(/zeppelin|Ghent|hunter2|YWRhOmh1bnRlcjI/);
  expect(logs.find((line) => line.includes("The LLM failed"))).toContain(TRACE_ID);
});

test("a gRPC collector gets the trace of a stream from an LLM plugin", async () => {
  const receiver = await startGrpcReceiver();
  let traceparent: unknown;
  const plugin = await startPluginServer((router) => {
    addHandshake(router, { llm: { contextWindow: 8192 } });
    router.service(LlmService, {
      async *complete({ messages }, { requestHeader }) {
        if (messages.some(({ content }) => content.includes(QUESTION.query))) {
          traceparent = requestHeader.get("traceparent");
        }
        yield { event: { case: "text", value: "To Ghent [1]." } };
        yield { event: { case: "end", value: {} } };
      },
    });
  });
  onTestFinished(() => plugin.close());
  vi.stubEnv("OTEL_EXPORTER_OTLP_PROTOCOL", "grpc");
  const { client, close } = await startTraced(receiver.url, {
    llm_provider: "plugin",
    llm_provider_config: { address: plugin.address },
  });
  await client.retain(MEMORY);
  await collect(client.streamReflect(QUESTION, TRACED));
  await close();
  const paths = pathsOf(receiver.spans());
  expect(paths).toContain("nobody > Retain > retain.commit");
  expect(paths).toContain("caller > StreamReflect > llm.complete > Complete");
  expect(parentNamed(receiver.spans(), traceparent)).toBe(
    "astrocyte.plugin.v1.LlmService/Complete",
  );
});

test("a caller's choice not to sample is obeyed, and JSON is sent when asked for", async () => {
  const receiver = await startHttpReceiver();
  vi.stubEnv("OTEL_EXPORTER_OTLP_PROTOCOL", "http/json");
  const { client, close } = await startTraced(receiver.url);
  await client.retain(MEMORY, { headers: { traceparent: `00-${TRACE_ID}-${CALLER}-00` } });
  await client.recall(QUESTION);
  await close();
  const text = JSON.stringify(JSON.parse(receiver.text()).resourceSpans);
  expect(text).toContain("recall.keyword");
  expect(text).not.toContain(TRACE_ID);
});

test("a collector that refuses is logged once, and one that is busy is tried again", async () => {
  const refusals = [401, 401];
  const receiver = await startHttpReceiver(refusals);
  vi.stubEnv("OTEL_BSP_SCHEDULE_DELAY", "1");
  const { client, logs } = await startTraced(receiver.url);
  const logged = (words: string) => logs.filter((line) => line.includes(words));
  await eventually(async () => {
    await client.retain(MEMORY);
    return logged("being exported again");
  }).toHaveLength(1);
  refusals.push(503);
  await client.listMemories({ bankId: "b" });
  await eventually(() => receiver.text()).toContain("ListMemories");
  expect(logged("cannot be exported")).toEqual([expect.stringContaining("HTTP 401")]);
});

test("a collector that never answers holds up neither calls nor the shutdown", async () => {
  const silent = await startSite(() => undefined);
  vi.stubEnv("OTEL_BSP_SCHEDULE_DELAY", "1");
  vi.stubEnv("OTEL_EXPORTER_OTLP_TIMEOUT", "600000");
  const { client, logs, close } = await startTraced(silent.url);
  await client.retain(MEMORY);
  await eventually(() => silent.seen).not.toEqual([]);
  expect((await client.recall(QUESTION)).hits).toHaveLength(1);
  await close();
  expect(logs.join()).toContain("The last spans could not be exported");
});

test("a gRPC collector that speaks no gRPC is logged, and calls go on", async () => {
  const site = await startSite();
  vi.stubEnv("OTEL_EXPORTER_OTLP_PROTOCOL", "grpc");
  vi.stubEnv("OTEL_BSP_SCHEDULE_DELAY", "1");
  vi.stubEnv("OTEL_EXPORTER_OTLP_TIMEOUT", "200");
  const { client, logs } = await startTraced(`http://127.0.0.1:${site.port}`);
  await client.retain(MEMORY);
  await eventually(() => logs.join()).toContain("Spans cannot be exported");
  expect((await client.recall(QUESTION)).hits).toHaveLength(1);
});

test("in the engine tier the trace reaches the engine", async () => {
  const receiver = await startHttpReceiver();
  vi.stubEnv("OTEL_EXPORTER_OTLP_ENDPOINT", receiver.url);
  const { client, close } = await startEngineTier({}, { observability: { otel_enabled: true } });
  await client.retain(MEMORY, TRACED);
  await client.recall(QUESTION, TRACED);
  await close();
  expect(pathsOf(receiver.spans())).toEqual(
    expect.arrayContaining([
      "caller > Retain > retain.commit > index.engine > engine.retain > RetainMemories",
      "caller > Recall > recall.engine > engine.recall > RecallMemories",
    ]),
  );
});
