import { z } from "zod";

/** The stores whose loss only degrades the service, unless the operator says otherwise. */
export const INDEX_STORES = ["vector_store", "document_store", "graph_store"] as const;

/** The keys under `observability` for traces and probes. */
export const monitoringKeys = {
  otel_enabled: z.boolean().default(false),
  health_requires: z.array(z.enum(INDEX_STORES)).default([]),
};

interface Monitored {
  readonly provider_tier?: string | undefined;
  readonly observability: { readonly health_requires: readonly string[] };
}

export function checkMonitoring(config: Monitored, context: z.RefinementCtx): void {
  if (config.provider_tier === "engine" && config.observability.health_requires.length > 0) {
    context.addIssue({
      code: "custom",
      path: ["observability", "health_requires"],
      message: "names stores, which the engine tier does not use. Set provider_config.required",
    });
  }
}
