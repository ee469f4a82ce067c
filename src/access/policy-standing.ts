import { describeError } from "../errors/describe-error.js";
import type { AccessPolicy, AccessQuestion } from "../spi/access-policy.js";
import type { Logger } from "../telemetry/logger.js";
import type { AccessMode } from "./access-config.js";
import type { Inquiry, StandingOf } from "./standing.js";

export interface PolicyStandingOptions {
  readonly mode: AccessMode;
  readonly policy: AccessPolicy;
  readonly byGrants: StandingOf;
  readonly logger: Logger;
}

/** Answers from a policy, alone or with the grants. A policy that fails has said no. */
export function createPolicyStanding(options: PolicyStandingOptions): StandingOf {
  const { mode, policy, byGrants, logger } = options;

  async function allows(question: AccessQuestion, inquiry: Inquiry): Promise<boolean> {
    const { signal, onPolicyFailure } = inquiry;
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
      onPolicyFailure?.();
      return false;
    }
  }

  return async (question, mayCreate, inquiry) => {
    if (mode === "config_then_external") {
      const standing = await byGrants(question, mayCreate, inquiry);
      return standing !== undefined && (await allows(question, inquiry)) ? standing : undefined;
    }
    if (await allows(question, inquiry)) {
      return "granted";
    }
    return mode === "external_then_config" ? byGrants(question, mayCreate, inquiry) : undefined;
  };
}
