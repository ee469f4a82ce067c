// A small plugin of every kind that the storage tier uses, as a module.
import { writeFileSync } from "node:fs";
import { AccessPolicyService } from "../../../dist/gen/astrocyte/plugin/v1/access_policy_pb.js";
import { EmbedderService } from "../../../dist/gen/astrocyte/plugin/v1/embedder_pb.js";
import { LlmService } from "../../../dist/gen/astrocyte/plugin/v1/llm_pb.js";
import { ProviderPlugin } from "../../../dist/gen/astrocyte/plugin/v1/provider_plugin_pb.js";
import { RerankerService } from "../../../dist/gen/astrocyte/plugin/v1/reranker_pb.js";
import {
  Health,
  HealthCheckResponse_ServingStatus,
} from "../../../dist/gen/health/v1/health_pb.js";
import { toWireFilterKinds } from "../../../dist/src/providers/plugin/wire.js";
import { FILTER_NAMES } from "../../../dist/src/spi/index-store.js";
import { addStores } from "./sample-stores.js";

const MODEL = { id: "bag-of-words", dimensions: 251, maxTokens: 128 };
const STORE = { filters: toWireFilterKinds(FILTER_NAMES) };

function wordsOf(text) {
  return text.toLowerCase().match(/[\p{L}\p{N}]+/gu) ?? [];
}

function bagOf(text) {
  const values = Array(MODEL.dimensions).fill(0.001);
  for (const word of wordsOf(text)) {
    const codes = [...word].map((letter) => letter.charCodeAt(0));
    values[codes.reduce((hash, code) => (hash * 31 + code) % MODEL.dimensions, 0)]++;
  }
  return { values };
}

function addModels(router) {
  router.service(EmbedderService, {
    loadModel: () => ({ model: MODEL }),
    embed: ({ texts }) => ({ vectors: texts.map(bagOf), modelId: MODEL.id }),
    countTokens: ({ texts }) => ({ counts: texts.map((text) => wordsOf(text).length) }),
  });
  router.service(RerankerService, {
    rerank: ({ query, texts }) => ({
      scores: texts.map((text) => wordsOf(query).filter((word) => text.includes(word)).length),
    }),
  });
  router.service(LlmService, {
    async *complete() {
      yield { event: { case: "text", value: "The plugin answers [1]." } };
      yield { event: { case: "end", value: {} } };
    },
  });
}

export default function createSamplePlugin({ name = "sample", closed_file: closedFile }) {
  return {
    routes(router) {
      router.service(ProviderPlugin, {
        describe: () => ({
          protocolVersion: 1,
          name,
          version: "1.2.3",
          limits: { maxBatchItems: 16 },
          embedder: { countTokens: true },
          llm: { contextWindow: 4096 },
          reranker: {},
          vectorStore: STORE,
          documentStore: STORE,
          graphStore: STORE,
          accessPolicy: {},
        }),
      });
      router.service(Health, {
        check: () => ({ status: HealthCheckResponse_ServingStatus.SERVING }),
      });
      router.service(AccessPolicyService, {
        checkAccess: ({ bankId }) => ({ allowed: bankId !== "forbidden" }),
      });
      addModels(router);
      addStores(router);
    },
    async close() {
      if (closedFile !== undefined) {
        writeFileSync(closedFile, "closed");
      }
    },
  };
}

export function withoutRoutes() {
  return {};
}
