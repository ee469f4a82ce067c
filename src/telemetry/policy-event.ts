import type { Logger } from "./logger.js";

type Value = string | number | boolean | undefined;

/** Something that policy did or noticed. It holds names, counts and causes, and no memory text. */
export interface PolicyEvent {
  /** In snake case, such as `policy_barrier_applied`. */
  readonly event: string;
  /** `info` by default. */
  readonly level?: "info" | "warn";
  readonly message: string;
  readonly bankId?: string | undefined;
  readonly operation?: string | undefined;
  /** The call that caused it, if one did. */
  readonly call?: { readonly requestId: string; readonly traceId?: string | undefined } | undefined;
  readonly data: Readonly<Record<string, Value | readonly string[]>>;
}

/** Writes one policy event to the log. */
export function logPolicyEvent(logger: Logger, policyEvent: PolicyEvent): void {
  const { event, level = "info", message, bankId, operation, call, data } = policyEvent;
  const fields = {
    logger: "astrocyte.policy",
    event,
    timestamp: new Date().toISOString(),
    bank_id: bankId,
    operation,
    ...(call?.requestId ? { request_id: call.requestId, trace_id: call.traceId } : {}),
    data,
  };
  logger[level](fields, message);
}
