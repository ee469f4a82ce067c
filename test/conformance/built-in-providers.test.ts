import { json } from "node:stream/consumers";
import { afterAll } from "vitest";
import { readTransportSettings } from "../../src/app/outbound.js";
import { parseConfig } from "../../src/config/schema.js";
import { ACCESS_POLICY_CHECKS } from "../../src/conformance/access-policy-suite.js";
import { EMBEDDER_CHECKS } from "../../src/conformance/embedder-suite.js";
import { LLM_CHECKS } from "../../src/conformance/llm-suite.js";
import { TRANSPORT_CHECKS } from "../../src/conformance/transport-suite.js";
import { createOnnxEmbedder } from "../../src/providers/onnx/onnx-embedder.js";
import { onnxOptionsSchema } from "../../src/providers/onnx/options.js";
import { createOpaPolicy } from "../../src/providers/opa/opa-policy.js";
import { opaOptionsSchema } from "../../src/providers/opa/options.js";
import { createOpenaiEmbedder } from "../../src/providers/openai/openai-embedder.js";
import { createOpenaiLlm } from "../../src/providers/openai/openai-llm.js";
import {
  openaiEmbedderOptionsSchema,
  openaiLlmOptionsSchema,
} from "../../src/providers/openai/options.js";
import { authority, recordLog, writeFile } from "../outbound/fixture.js";
import { describeConformance } from "../support/conformance.js";
import { modelFolder } from "../support/model.js";
import { startOpenaiServer, vectorsReply, wordVector } from "../support/openai-server.js";
import { outbound } from "../support/outbound.js";
import { startSite } from "../support/proxy.js";

const local = createOnnxEmbedder(
  onnxOptionsSchema.parse({ model_dir: await modelFolder(), workers: 1 }),
  {
    env: {},
    fetch: outbound.fetch,
    logger: recordLog().logger,
  },
);
const server = await startOpenaiServer({
  contextWindow: 4096,
  embeddings: vectorsReply((text, model) => wordVector(text, 96, model)),
});
const endpoint = { api_base: server.apiBase, model: "model" };
afterAll(() => Promise.all([local.close(), server.close()]));

// The checks share one loaded model.
describeConformance("the local embedder", EMBEDDER_CHECKS, () => ({ ...local, async close() {} }));

describeConformance("the OpenAI-compatible embedder", EMBEDDER_CHECKS, () =>
  createOpenaiEmbedder(openaiEmbedderOptionsSchema.parse(endpoint), outbound),
);

describeConformance("the OpenAI-compatible LLM", LLM_CHECKS, () =>
  createOpenaiLlm(openaiLlmOptionsSchema.parse(endpoint), outbound),
);

describeConformance("the OPA client", ACCESS_POLICY_CHECKS, async () => {
  const opa = await startSite(async (request, reply) => {
    const { input } = Object(await json(request));
    // OPA leaves out a rule that is undefined.
    reply.end(JSON.stringify(input.permission === "read" ? { result: true } : {}));
  });
  return createOpaPolicy(
    opaOptionsSchema.parse({ base_url: opa.url, timeout_seconds: 60 }),
    outbound,
  );
});

describeConformance("the outbound_transport block", TRANSPORT_CHECKS, () => {
  const outbound_transport = {
    proxy_url: "http://127.0.0.1:3128",
    proxy_username: "me",
    ca_file: writeFile(authority.cert),
  };
  const settings = readTransportSettings(parseConfig({ outbound_transport }).outbound_transport);
  return { getTransport: async () => ({ settings }) };
});
