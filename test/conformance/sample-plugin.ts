import { randomUUID } from "node:crypto";
import { Code, ConnectError, type ConnectRouter } from "@connectrpc/connect";
import { AccessPolicyService } from "../../gen/astrocyte/plugin/v1/access_policy_pb.js";
import { EmbedderService } from "../../gen/astrocyte/plugin/v1/embedder_pb.js";
import { ExportSinkService } from "../../gen/astrocyte/plugin/v1/export_sink_pb.js";
import { LlmService } from "../../gen/astrocyte/plugin/v1/llm_pb.js";
import { OutboundTransportService } from "../../gen/astrocyte/plugin/v1/outbound_transport_pb.js";
import { ProviderPlugin } from "../../gen/astrocyte/plugin/v1/provider_plugin_pb.js";
import { RerankerService } from "../../gen/astrocyte/plugin/v1/reranker_pb.js";
import { Health, HealthCheckResponse_ServingStatus } from "../../gen/health/v1/health_pb.js";
import { issueCertificate } from "../../src/cli/certs/issue.js";
import { toWireFilterKinds } from "../../src/providers/plugin/wire.js";
import { PERMISSIONS } from "../../src/spi/caller.js";
import { FILTER_NAMES } from "../../src/spi/index-store.js";
import { DAY_MS } from "../support/certificates.js";
import { addVectorStore, type VectorRows } from "./sample-vector-store.js";

/** Whether the plugin has been given this fault. */
export type Has = (fault: string) => boolean;

export const TRANSPORT_SECRET = "hunter2-of-the-gateway";

const DIMENSIONS = 97;
const MAX_TOKENS = 64;
const WINDOW = 2048;
const BATCH_ITEMS = 100;

function wordsOf(text: string) {
  return text.toLowerCase().match(/[\p{L}\p{N}]+/gu) ?? [];
}

function bagOf(words: string[]) {
  const values = Array<number>(DIMENSIONS).fill(0.001);
  for (const word of words) {
    const hash = [...word].reduce(
      (sum, letter) => (sum * 31 + letter.charCodeAt(0)) % DIMENSIONS,
      0,
    );
    values[hash] = (values[hash] ?? 0) + 1;
  }
  return { values };
}

function refuseIf(isRefused: boolean, message: string, code = Code.InvalidArgument) {
  if (isRefused) {
    throw new ConnectError(message, code);
  }
}

function addEmbedder(router: ConnectRouter, has: Has) {
  const modelId = "bag-of-words";
  router.service(EmbedderService, {
    loadModel: () => {
      const id = has("random model id") ? randomUUID() : modelId;
      return { model: { id, dimensions: DIMENSIONS, maxTokens: MAX_TOKENS } };
    },
    embed({ texts }) {
      const all = texts.map(wordsOf);
      refuseIf(has("refuses long text") && all.some((words) => words.length > MAX_TOKENS), "long");
      const kept = all.filter((words) => !has("drops wordless text") || words.length > 0);
      const ordered = has("sorts its batch") && texts.length > 10 ? kept.toSorted() : kept;
      const vectors = ordered.map((words) => bagOf(has("constant vector") ? [] : words));
      return { vectors, modelId };
    },
    countTokens: ({ texts }) => ({
      counts: texts.map((text) => {
        const count = wordsOf(text).length + (has("counts special tokens") ? 2 : 0);
        return has("truncates counts") ? Math.min(count, MAX_TOKENS) : count;
      }),
    }),
    embedTokens({ text }) {
      const words = [...(has("shows special tokens") ? ["[CLS]"] : []), ...wordsOf(text)];
      const tokens = words.map((word) => ({ word, vector: bagOf([word]) }));
      return { tokens, pooled: bagOf(words.slice(has("wrong pooling") ? 3 : 0)), modelId };
    },
  });
}

function addReranker(router: ConnectRouter, has: Has) {
  router.service(RerankerService, {
    rerank({ query, texts }) {
      refuseIf(has("refuses long text") && texts.some((text) => text.length > 5000), "long");
      const scores = texts.map((text) => {
        const words = new Set(wordsOf(text));
        const shared = wordsOf(query).filter((word) => words.has(word)).length;
        const score = has("divides by zero") ? shared / words.size - 0.1 : 2 * shared - 5;
        return has("probabilities") ? 1 / (1 + Math.exp(-score)) : score;
      });
      const shift = has("depends on the batch") ? Math.log(texts.length) : 0;
      const shifted = scores.map((score) => score - shift);
      return { scores: has("sorts its scores") ? shifted.toSorted((a, b) => b - a) : shifted };
    },
  });
}

function addLlm(router: ConnectRouter, has: Has) {
  let hasBegunLongAnswer = false;
  router.service(LlmService, {
    async *complete({ messages, maxTokens, jsonSchema }) {
      const inputTokens = messages.flatMap(({ content }) => wordsOf(content)).length;
      refuseIf(inputTokens > WINDOW, "long", has("wrong code") ? Code.Internal : Code.OutOfRange);
      refuseIf(has("no system role") && messages[0]?.role === "system", "role");
      refuseIf(has("refuses a schema") && jsonSchema !== "", "schema");
      refuseIf(hasBegunLongAnswer, "busy", Code.Unavailable);
      const wanted = messages.at(-1)?.content.startsWith("Count") ? 300 : 3;
      const count = has("ignores max_tokens") ? Math.min(wanted, 100) : Math.min(wanted, maxTokens);
      const value = has("shows reasoning") ? "<think>" : "word ".repeat(count);
      hasBegunLongAnswer = has("stays busy") && count === 300;
      yield { event: { case: "text", value } };
      const usage = has("zero usage") ? {} : { inputTokens, outputTokens: count };
      const truncated = count < wanted && !has("never truncated");
      if (!has("no end")) {
        yield { event: { case: "end", value: { truncated, usage } } };
      }
      if (has("text after end")) {
        yield { event: { case: "text", value } };
      }
    },
  });
}

function addSink(router: ConnectRouter, has: Has) {
  const keys = new Set<string>();
  router.service(ExportSinkService, {
    emitEvents({ events }) {
      refuseIf(events.length > (has("overstates its batch") ? 10 : BATCH_ITEMS), "too many");
      refuseIf(has("one bank a batch") && new Set(events.map((e) => e.bankId)).size > 1, "banks");
      for (const { eventId, principal, data } of events) {
        refuseIf(has("refuses repeats") && keys.has(eventId), "duplicate key");
        refuseIf(has("needs a principal") && principal === "", "principal is null");
        refuseIf(has("flat data only") && data?.nested !== undefined, "nested");
        keys.add(eventId);
      }
      return {};
    },
  });
}

function addPolicy(router: ConnectRouter, has: Has) {
  let calls = 0;
  router.service(AccessPolicyService, {
    checkAccess({ principal, bankId, permission }) {
      refuseIf(has("fails on new banks") && bankId !== "*", "no such bank", Code.NotFound);
      refuseIf(has("fails on the service") && bankId === "*", "no such bank", Code.NotFound);
      refuseIf(has("knows only users") && !principal.startsWith("user:"), "principal");
      const isKnown = PERMISSIONS.some((name) => name === permission);
      const isLucky = !has("changes its mind") || ++calls % 3 === 0;
      return { allowed: (isKnown || has("allows anything")) && permission !== "admin" && isLucky };
    },
  });
}

function addTransport(router: ConnectRouter, has: Has) {
  let calls = 0;
  router.service(OutboundTransportService, {
    async getTransport() {
      refuseIf(has("few answers") && ++calls > 4, "spent", Code.ResourceExhausted);
      const expiresAt = Date.now() + (has("expired authority") ? -1000 : DAY_MS);
      const { cert } = await issueCertificate({ role: "authority", commonName: "CA", expiresAt });
      return {
        proxyUrl: `${has("socks proxy") ? "socks5" : "http"}://me:${TRANSPORT_SECRET}@127.0.0.1:9`,
        caPem: cert,
        headers: { "x-gateway": TRANSPORT_SECRET },
        headerHosts: has("headers for no host") ? [] : ["*"],
        refreshAfter: { seconds: has("refreshes at once") ? 0n : 60n },
      };
    },
  });
}

function addHandshake(router: ConnectRouter, has: Has) {
  router.service(ProviderPlugin, {
    describe(request) {
      const padding = request.$unknown?.[0]?.data.length ?? 0;
      refuseIf(has("overstates its size") && padding > 1000, "large", Code.ResourceExhausted);
      const own = has("later version") ? 2 : 1;
      return {
        protocolVersion: has("echoes the version") ? request.protocolVersions[0] : own,
        name: has("no name") ? "" : "sample",
        version: "1.0.0",
        limits: { maxBatchItems: BATCH_ITEMS, maxRequestBytes: 256 * 1024 },
        embedder: { countTokens: true, tokenVectors: true },
        llm: { contextWindow: has("no window") ? 0 : WINDOW },
        reranker: {},
        vectorStore: { filters: toWireFilterKinds(FILTER_NAMES) },
        exportSink: {},
        accessPolicy: {},
        outboundTransport: {},
      };
    },
  });
  const { SERVING, NOT_SERVING } = HealthCheckResponse_ServingStatus;
  router.service(Health, { check: () => ({ status: has("not serving") ? NOT_SERVING : SERVING }) });
}

/** The routes of a plugin of seven kinds, which is sound unless it is given a fault. */
export function samplePlugin(fault?: string, rows: VectorRows = new Map()) {
  const has: Has = (name) => name === fault;
  return (router: ConnectRouter) => {
    for (const add of [
      addHandshake,
      addEmbedder,
      addReranker,
      addLlm,
      addSink,
      addPolicy,
      addTransport,
    ]) {
      add(router, has);
    }
    addVectorStore(router, has, rows);
  };
}
