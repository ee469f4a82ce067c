import { describe, expect, it } from "vitest";
import { parseConfig } from "../../src/config/schema.js";

const engine = { provider_tier: "engine", provider: "plugin" };

describe("the settings of a tier", () => {
  it.each([
    [{ provider_tier: "engine" }, /provider.* is required/],
    [{ ...engine, reranker_provider: "local" }, /reranker_provider/],
    [{ ...engine, provider: "mem0" }, /provider.* must be plugin or a module/],
    [{ provider: "plugin" }, /provider.* has no effect while provider_tier is storage/],
    [{ fallback_strategy: "degrade" }, /fallback_strategy.* has no effect/],
    [
      { ...engine, vector_store: "qdrant" },
      /vector_store.* has no effect while provider_tier is engine/,
    ],
    [
      { ...engine, embedding_provider_config: { model_dir: "." } },
      /embedding_provider_config.* has no effect/,
    ],
    [{ ...engine, reranker_provider: "plugin" }, /reranker_provider.* has no effect/],
    [{ ...engine, fallback_strategy: "local_llm" }, /until llm_provider is set/],
    [
      { ...engine, fallback_strategy: "degrade", llm_provider: "openai" },
      /llm_provider.* has no effect/,
    ],
  ])("refuse %j", (settings, message) => {
    expect(() => parseConfig(settings)).toThrow(message);
  });
});
