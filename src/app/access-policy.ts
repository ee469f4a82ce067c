import { checkAccessConfig } from "../access/access-config.js";
import { parseSection } from "../config/parse-section.js";
import type { Config } from "../config/schema.js";
import { isProviderFailure } from "../policy/blame.js";
import { createCircuitBreaker } from "../policy/circuit-breaker.js";
import { createOpaPolicy } from "../providers/opa/opa-policy.js";
import { opaOptionsSchema } from "../providers/opa/options.js";
import type { AccessPolicy } from "../spi/access-policy.js";
import type { Outbound } from "../spi/outbound.js";
import type { Logger } from "../telemetry/logger.js";

/** Checks the access settings, and builds the policy that they name behind a circuit breaker. */
export function chooseAccessPolicy(
  config: Config,
  outbound: Outbound,
  logger: Logger,
): AccessPolicy | undefined {
  checkAccessConfig(config);
  const { access_control: settings, escalation } = config;
  if (settings.policy_provider === undefined) {
    return undefined;
  }
  const key = "access_control.policy_provider_config";
  const policy = createOpaPolicy(
    parseSection(opaOptionsSchema, settings.policy_provider_config, key),
    outbound,
  );
  const breaker = createCircuitBreaker({ name: "access policy", escalation, logger });
  return {
    check: (question, signal) =>
      breaker.run(
        () => policy.check(question, signal),
        (error) => isProviderFailure(error, signal),
      ),
  };
}
