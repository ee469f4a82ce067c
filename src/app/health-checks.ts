import type { ProviderInUse } from "../admin/providers/provider-in-use.js";
import type { Config } from "../config/schema.js";
import { INDEX_STORES } from "../config/sections/monitoring.js";
import type { ModelSource } from "../pipeline/embedding/model-supervisor.js";
import type { HealthCheck } from "../server/probes/readiness.js";

/** The built-in providers that answer a check without running a model. Anyone may ask for one. */
const CHEAP_TO_CHECK: readonly string[] = ["ledger", ...INDEX_STORES];

/**
 * What the probes check. Only the ledger and required plugins are needed by default: replicas share
 * their stores, so failing on one would take them all out of service, and refuse writes that the
 * ledger could keep.
 */
export function listHealthChecks(
  config: Config,
  inUse: readonly ProviderInUse[],
  models: ModelSource | undefined,
): HealthCheck[] {
  const alsoRequired: readonly string[] = config.observability.health_requires;
  const checks = inUse.flatMap(({ facts, check }): HealthCheck[] => {
    const { kind: name, address, required } = facts();
    const isPlugin = address !== "";
    return check !== undefined && (isPlugin || CHEAP_TO_CHECK.includes(name))
      ? [{ name, isRequired: required || alsoRequired.includes(name), check }]
      : [];
  });
  if (models !== undefined) {
    checks.push({ name: "embedder", isRequired: false, check: async () => models.require() });
  }
  return checks;
}
