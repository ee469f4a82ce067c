import { describeError } from "../errors/describe-error.js";
import type { AccessPolicy, AccessQuestion } from "../spi/access-policy.js";
import type { Logger } from "../telemetry/logger.js";
import type { AccessMode } from "./access-config.js";
import type { StandingOf } from "./standing.js";

export interface PolicyStandingOptions {
  readonly mode: AccessMode;
  readonly policy: AccessPolicy;
  readonly byGrants: StandingOf;
  readonly logger: Logger;
}

/** Answers from a policy, alone or with the grants. A policy that fails has said no. */
export function createPolicyStanding(options: PolicyStandingOptions): StandingOf {
  const { mode, policy, byGrants, logger } = options;

  async function allows(question: AccessQuestion, signal: AbortSignal): Promise<boolean> {
    const { bankId, ...rest } = question;
    const fields = { ...rest, bank_id: bankId };
    try {
      const { isAllowed, reason } = await policy.check(question, signal);
      if (!isAllowed) {
        logger.info({ ...fields, reason }, "The access policy said no");
      }
      return isAllowed;
    } catch (error) {
      signal.throwIfAborted();
      const cause = describeError(error);
      logger.warn({ ...fields, cause }, "The access policy gave no decision, which counts as no");
      return false;
    }
  }

  return async (question, mayCreate, signal) => {
    if (mode === "config_then_external") {
      const standing = await byGrants(question, mayCreate, signal);
      return standing !== undefined && (await allows(question, signal)) ? standing : undefined;
    }
    if (await allows(question, signal)) {
      return "granted";
    }
    return mode === "external_then_config" ? byGrants(question, mayCreate, signal) : undefined;
  };
}
