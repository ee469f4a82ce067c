import { describe, expect, it } from "vitest";
import {
  litellmEmbedderOptionsSchema,
  litellmLlmOptionsSchema,
  openaiEmbedderOptionsSchema,
  openaiLlmOptionsSchema,
} from "../../../src/providers/openai/options.js";

const api_base = "http://localhost:11434/v1";

describe.each([
  ["LLM", openaiLlmOptionsSchema, litellmLlmOptionsSchema],
  ["embedder", openaiEmbedderOptionsSchema, litellmEmbedderOptionsSchema],
])("the %s's options", (_, openai, litellm) => {
  it("take a lone key to name OpenAI", () => {
    expect(openai.parse({ api_key: "sk-test" })).toMatchObject({
      api_base: "https://api.openai.com/v1",
      model: expect.stringMatching(/./),
    });
  });

  it("accept a local server, under either name and with or without a key", () => {
    const ollama = { api_base, api_key: "not-needed", model: "llama3.2" };
    expect(openai.parse(ollama)).toMatchObject(ollama);
    expect(litellm.parse({ base_url: api_base, model: "m" })).toMatchObject({ api_base });
  });

  it.each([
    ["api_base", {}],
    ["api_base", { model: "llama3.2" }],
    ["api_base", { api_key: "k", api_base: "" }],
    ["api_base", { api_key: "k", api_base: null }],
    ["base_url", { api_key: "k", base_url: " " }],
    ["api_base", { api_key: "k", api_version: "2024-10-21", model: "m" }],
    ["api_base", { api_base: "localhost:11434" }],
    ["api_base", { api_base: "http://user:secret@localhost/v1" }],
    ["api_base", { api_base: `${api_base}?key=secret` }],
    ["base_url", { api_base, base_url: api_base }],
    ["api_key", { api_key: "" }],
    ["api_key", { api_key: "secret\nx-header: 1" }],
    ["model", { api_base, api_version: "2024-10-21" }],
    ["timeout_seconds", { api_base, timeout_seconds: 600_000 }],
    ["max_retries", { api_base, max_retries: 1000 }],
  ])("blame %s for %j", (key, options) => {
    const { error } = openai.safeParse(options);
    expect(error?.issues.map((issue) => issue.path)).toEqual([[key]]);
    expect(error?.message).not.toContain("secret");
  });

  it("refuse a misspelt address rather than use OpenAI's", () => {
    expect(() => openai.parse({ api_key: "k", apibase: api_base })).toThrow("apibase");
  });

  it("have no default address or model for LiteLLM", () => {
    expect(() => litellm.parse({ api_key: "k", model: "m" })).toThrow("api_base");
    expect(() => litellm.parse({ api_base })).toThrow("model");
  });
});
