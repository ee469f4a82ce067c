import { ErrorReason } from "../../gen/astrocyte/v1/errors_pb.js";
import { limitExceeded, ServiceError } from "../errors/service-error.js";
import type { MemoryContent } from "../ledger/records.js";
import { applyBarriers, type Screened } from "../policy/barriers/apply-barriers.js";
import { PiiRefusal } from "../policy/barriers/pii-screen.js";
import type { GovernedBank } from "../policy/homeostasis/allowance.js";
import { logPolicyEvent, type PolicyEvent } from "../telemetry/policy-event.js";
import type { MemoryDependencies } from "./dependencies.js";
import type { Call } from "./use-cases.js";
import { checkContent } from "./validation/content.js";

type ScreenDependencies = Pick<MemoryDependencies, "logger" | "engine" | "noteEvent">;

function applyAndLog(
  { logger, noteEvent }: ScreenDependencies,
  { bankId, policy }: GovernedBank,
  given: MemoryContent,
  call: Call,
  stored?: MemoryContent,
): Screened {
  const startedAt = performance.now();

  function log(action: string, piiTypes: readonly string[], data: PolicyEvent["data"]): void {
    logPolicyEvent(logger, {
      event: "policy_barrier_applied",
      level: action === "redact" ? "info" : "warn",
      message: "A barrier acted on a memory",
      bankId,
      operation: stored === undefined ? "retain" : "update",
      call,
      data: {
        action,
        pii_detected: piiTypes.length > 0,
        pii_types: piiTypes,
        ...data,
        latency_ms: Number((performance.now() - startedAt).toFixed(2)),
      },
    });
  }

  try {
    const screened = applyBarriers(given, policy, stored);
    const { piiTypes, isRedacted, droppedMetadataKeys } = screened;
    if (piiTypes.length > 0 || droppedMetadataKeys.length > 0) {
      log(isRedacted ? "redact" : "warn", piiTypes, {
        dropped_key_count: droppedMetadataKeys.length,
      });
    }
    return screened;
  } catch (error) {
    if (error instanceof ServiceError) {
      const piiTypes = error instanceof PiiRefusal ? error.piiTypes : [];
      log("reject", piiTypes, { reason: ErrorReason[error.reason], field: error.field });
    }
    if (error instanceof PiiRefusal) {
      const data = { pii_types: [...error.piiTypes], action: "reject" };
      noteEvent(bankId, { type: "on_pii_detected", data }, call);
    }
    throw error;
  }
}

/** Applies a bank's barriers, and logs what they did. `stored` is the version that is being updated. */
export function screenContent(
  dependencies: ScreenDependencies,
  bank: GovernedBank,
  given: MemoryContent,
  call: Call,
  stored?: MemoryContent,
): Screened {
  const screened = applyAndLog(dependencies, bank, given, call, stored);
  const { content, isRedacted } = screened;
  if (isRedacted) {
    // A replacement may be longer than what it replaces.
    const { text, occurredAt, tags, ...rest } = content;
    checkContent({ ...rest, content: text, tags: [...tags] });
  }
  const maxBytes = dependencies.engine?.capabilities.maxRetainBytes ?? Number.POSITIVE_INFINITY;
  if (Buffer.byteLength(content.text) > maxBytes && content.text !== stored?.text) {
    throw limitExceeded("content", `is longer than the ${maxBytes} bytes that the engine takes`);
  }
  return screened;
}
