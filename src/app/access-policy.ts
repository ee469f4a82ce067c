import { checkAccessConfig } from "../access/access-config.js";
import { parseSection } from "../config/parse-section.js";
import type { Config } from "../config/schema.js";
import { isPluginName } from "../config/sections/providers.js";
import { isProviderFailure } from "../policy/blame.js";
import { type BreakerWatcher, createCircuitBreaker } from "../policy/circuit-breaker.js";
import { createOpaPolicy } from "../providers/opa/opa-policy.js";
import { opaOptionsSchema } from "../providers/opa/options.js";
import { createPluginAccessPolicy } from "../providers/plugin/access-policy.js";
import type { AccessPolicy } from "../spi/access-policy.js";
import type { Outbound } from "../spi/outbound.js";
import type { Logger } from "../telemetry/logger.js";
import type { Plugins } from "./plugins.js";

/** Checks the access settings, and builds the policy that they name behind a circuit breaker. */
export async function chooseAccessPolicy(
  config: Config,
  outbound: Outbound,
  plugins: Plugins,
  logger: Logger,
  breakerWatcher?: BreakerWatcher,
): Promise<AccessPolicy | undefined> {
  checkAccessConfig(config);
  const { escalation } = config;
  const { policy_provider: name, policy_provider_config: section } = config.access_control;
  if (name === undefined) {
    return undefined;
  }
  const key = "access_control.policy_provider_config";
  const policy = isPluginName(name)
    ? createPluginAccessPolicy(await plugins.choose({ kind: "accessPolicy", name, section, key }))
    : createOpaPolicy(parseSection(opaOptionsSchema, section, key), outbound);
  const breaker = createCircuitBreaker({
    name: "access policy",
    escalation,
    logger,
    breakerWatcher,
  });
  return {
    check: (question, signal) =>
      breaker.run(
        () => policy.check(question, signal),
        (error) => isProviderFailure(error, signal),
      ),
  };
}
