import { z } from "zod";
import { providerName } from "./providers.js";

/** Which tier searches, and the engine's settings. docs/engine.md describes the keys. */
export const engineKeys = {
  provider_tier: z.enum(["storage", "engine"]).default("storage"),
  provider: providerName([]).optional(),
  provider_config: z.record(z.string(), z.unknown()).default({}),
  fallback_strategy: z.enum(["error", "degrade", "local_llm"]).optional(),
};

const ENGINE_ONLY = ["provider", "provider_config", "fallback_strategy"];

const STORAGE_ONLY = [
  "vector_store",
  "document_store",
  "graph_store",
  "embedding_provider",
  "reranker_provider",
].flatMap((key) => [key, `${key}_config`]);

/** What the schema fills in for a provider that is not named. */
const DEFAULT_PROVIDERS = ["embedded", "local"];
const HAS_NO_DEFAULT = "reranker_provider";

type Settings = Readonly<Record<string, unknown>>;

function isSet(config: Settings, key: string): boolean {
  const value = config[key];
  return typeof value === "string"
    ? key === HAS_NO_DEFAULT || !DEFAULT_PROVIDERS.includes(value)
    : Object.keys(value ?? {}).length > 0;
}

function findProblems(config: Settings): [key: string, problem: string][] {
  const isEngine = config.provider_tier === "engine";
  const problems = (isEngine ? STORAGE_ONLY : ENGINE_ONLY)
    .filter((key) => isSet(config, key))
    .map((key): [string, string] => [
      key,
      `has no effect while provider_tier is ${config.provider_tier}`,
    ]);
  if (!isEngine) {
    return problems;
  }
  const strategy = config.fallback_strategy;
  if (config.provider === undefined) {
    problems.push(["provider", "is required while provider_tier is engine"]);
  }
  if (strategy === "local_llm" && config.llm_provider === undefined) {
    problems.push(["fallback_strategy", "cannot be local_llm until llm_provider is set"]);
  }
  if (strategy !== undefined && strategy !== "local_llm" && config.llm_provider !== undefined) {
    problems.push(["llm_provider", `has no effect while fallback_strategy is ${strategy}`]);
  }
  return problems;
}

/** Refuses the settings that the chosen tier would ignore, and asks for those that it needs. */
export function checkTier(config: Settings, context: z.RefinementCtx): void {
  for (const [key, message] of findProblems(config)) {
    context.addIssue({ code: "custom", path: [key], message });
  }
}
