import { z } from "zod";
import { BANK_ID } from "../text/bank-id.js";
import { parseSection, type SourceOf } from "./parse-section.js";
import { accessKeys, bankAccessKeys } from "./sections/access.js";
import { analyticsKeys, bankAnalyticsKeys } from "./sections/analytics.js";
import { categoryKeys, checkCategoryTier, tensionKeys } from "./sections/change.js";
import { checkHooks } from "./sections/check-hooks.js";
import { bankDerivationKeys, checkDerivation, derivationKeys } from "./sections/derivation.js";
import { checkTier, engineKeys } from "./sections/engine.js";
import { eventKeys } from "./sections/events.js";
import { hookKeys } from "./sections/hooks.js";
import { checkLearning, learningKeys } from "./sections/learning.js";
import { bankLifecycleKeys, lifecycleKeys } from "./sections/lifecycle.js";
import { mcpKeys } from "./sections/mcp.js";
import { checkMetrics, metricsKeys } from "./sections/metrics.js";
import { checkMonitoring, monitoringKeys } from "./sections/monitoring.js";
import { outboundKeys } from "./sections/outbound.js";
import { bankPolicyKeys, policyKeys } from "./sections/policy.js";
import { providerName } from "./sections/providers.js";
import { residenceKeys } from "./sections/residence.js";
import { checkSinkTypes, sinkKeys } from "./sections/sinks.js";
import { sourceKeys } from "./sections/sources.js";
import { tokenKeys } from "./sections/tokens.js";
import { certificateKeys, deploymentKeys, transportKeys } from "./sections/transport.js";

/** A day. Longer is a mistake of units, and past 24 days a timer would fire at once. */
const MAX_SECONDS = 86_400;

const text = z.string().min(1);

/** Checked against the chosen provider's own schema, where that provider is built. */
const providerSection = z.record(z.string(), z.unknown()).default({});

const logLevel = z
  .string()
  .toLowerCase()
  .pipe(z.enum(["debug", "info", "warn", "warning", "error"]))
  .transform((level) => (level === "warning" ? "warn" : level));

const deployment = z.strictObject({
  host: text.default("127.0.0.1"),
  port: z.int().min(0).max(65_535).default(8080),
  shutdown_grace_seconds: z.number().min(0).max(MAX_SECONDS).default(10),
  ...deploymentKeys,
});

const observability = z.strictObject({
  log_level: logLevel.default("info"),
  log_format: z.enum(["text", "json"]).default("text"),
  ...monitoringKeys,
  ...metricsKeys,
});

const circuitBreaker = z.strictObject({
  failure_threshold: z.int().min(1).default(5),
  recovery_timeout_seconds: z.number().positive().max(MAX_SECONDS).default(30),
  half_open_max_calls: z.int().min(1).default(2),
});

const escalation = z.strictObject({
  timeout_seconds: z.number().positive().max(MAX_SECONDS).default(10),
  max_retries: z.int().min(0).max(10).default(2),
  circuit_breaker: circuitBreaker.prefault({}),
  degraded_mode: z.enum(["empty_recall", "error"]).optional(),
});

/** What one bank may set for itself, in the file or at run time. */
export const bankSettingsSchema = z.strictObject({
  ...bankPolicyKeys,
  ...categoryKeys,
  ...bankDerivationKeys,
  ...bankLifecycleKeys,
  ...bankAnalyticsKeys,
});

/** Every key of astrocyte.yaml, with its default. docs/configuration.md describes them. */
export const configSchema = z
  .strictObject({
    deployment: deployment.prefault({}),
    data_dir: text.default(".astrocyte"),
    ...engineKeys,
    database_url: z
      .url({ protocol: /^postgres(ql)?$/, error: "must be a postgresql:// URL" })
      .optional(),
    database_config: providerSection,
    vector_store: providerName(["embedded", "sqlite", "qdrant", "pgvector"]).default("embedded"),
    vector_store_config: providerSection,
    document_store: providerName(["embedded", "postgres", "pgvector"]).optional(),
    document_store_config: providerSection,
    graph_store: providerName(["embedded", "neo4j"]).default("embedded"),
    graph_store_config: providerSection,
    embedding_provider: providerName(["local", "openai", "litellm"]).default("local"),
    embedding_provider_config: providerSection,
    llm_provider: providerName(["openai", "anthropic", "litellm"]).optional(),
    llm_provider_config: providerSection,
    reranker_provider: providerName(["local"]).optional(),
    reranker_provider_config: providerSection,
    recall_min_relevance: z.number().min(0).max(1).default(0.25),
    recall_arm_timeout_seconds: z.number().positive().max(MAX_SECONDS).default(5),
    auth: z.strictObject({ ...certificateKeys, ...tokenKeys }).prefault({}),
    ...transportKeys,
    ...outboundKeys,
    ...sourceKeys,
    ...accessKeys,
    ...policyKeys,
    ...categoryKeys,
    ...tensionKeys,
    ...learningKeys,
    ...lifecycleKeys,
    ...analyticsKeys,
    ...derivationKeys,
    ...eventKeys,
    ...hookKeys,
    ...sinkKeys,
    ...mcpKeys,
    ...residenceKeys,
    banks: z
      .record(z.string().regex(BANK_ID), bankSettingsSchema.extend(bankAccessKeys))
      .default({}),
    escalation: escalation.prefault({}),
    observability: observability.prefault({}),
  })
  .refine(
    (config) =>
      config.llm_provider !== undefined || Object.keys(config.llm_provider_config).length === 0,
    { path: ["llm_provider_config"], error: "has no effect until llm_provider is set" },
  )
  .refine(
    (config) =>
      config.reranker_provider !== undefined ||
      Object.keys(config.reranker_provider_config).length === 0,
    { path: ["reranker_provider_config"], error: "has no effect until reranker_provider is set" },
  )
  .superRefine(checkDerivation)
  .superRefine(checkCategoryTier)
  .superRefine(checkHooks)
  .superRefine(checkSinkTypes)
  .superRefine(checkLearning)
  .superRefine(checkMetrics)
  .superRefine(checkMonitoring)
  .superRefine(checkTier);

/** The checked configuration, with the keys of the YAML file and every default filled in. */
export type Config = z.output<typeof configSchema>;

/** Checks a value shaped like the YAML file. Throws a `StartupError` naming each key at fault. */
export function parseConfig(value: unknown, sourceOf?: SourceOf): Config {
  return parseSection(configSchema, value, "", sourceOf);
}
