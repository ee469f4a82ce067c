import { z } from "zod";

/** A bank has about 25 series, so this keeps a scrape to a few thousand. */
const DEFAULT_MAX_BANKS = 100;

/** Beyond this, writing out one scrape holds up other calls for too long. */
const HIGHEST_MAX_BANKS = 1000;

/** The keys under `observability` that docs/metrics.md describes. */
export const metricsKeys = {
  prometheus_enabled: z.boolean().default(false),
  prometheus_max_banks: z.int().min(0).max(HIGHEST_MAX_BANKS).default(DEFAULT_MAX_BANKS),
  prometheus_public_bank_names: z.boolean().default(false),
};

const schema = z.object(metricsKeys);

const DEFAULTS = schema.parse({});

/** Refuses settings for metrics that are off. */
export function checkMetrics(
  { observability }: { readonly observability: z.output<typeof schema> },
  context: z.RefinementCtx,
): void {
  for (const key of ["prometheus_max_banks", "prometheus_public_bank_names"] as const) {
    if (!observability.prometheus_enabled && observability[key] !== DEFAULTS[key]) {
      const message = "has no effect until observability.prometheus_enabled is true";
      context.addIssue({ code: "custom", path: ["observability", key], message });
    }
  }
}
