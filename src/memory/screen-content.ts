import { limitExceeded } from "../errors/service-error.js";
import type { MemoryContent } from "../ledger/records.js";
import { applyBarriers, type Screened } from "../policy/barriers/apply-barriers.js";
import type { GovernedBank } from "../policy/homeostasis/allowance.js";
import type { MemoryDependencies } from "./dependencies.js";
import type { Call } from "./use-cases.js";
import { checkContent } from "./validation/content.js";

/** Applies a bank's barriers, and logs what they did. `stored` is the version that is being updated. */
export function screenContent(
  { logger, engine }: MemoryDependencies,
  { bankId, policy }: GovernedBank,
  given: MemoryContent,
  call: Call,
  stored?: MemoryContent,
): Screened {
  const screened = applyBarriers(given, policy, stored);
  const { content, piiTypes, isRedacted, droppedMetadataKeys } = screened;
  if (isRedacted) {
    // A replacement may be longer than what it replaces.
    const { text, occurredAt, tags, ...rest } = content;
    checkContent({ ...rest, content: text, tags: [...tags] });
  }
  const maxBytes = engine?.capabilities.maxRetainBytes ?? Number.POSITIVE_INFINITY;
  if (Buffer.byteLength(content.text) > maxBytes && content.text !== stored?.text) {
    throw limitExceeded("content", `is longer than the ${maxBytes} bytes that the engine takes`);
  }
  if (piiTypes.length > 0 || droppedMetadataKeys.length > 0) {
    logger[isRedacted ? "info" : "warn"](
      {
        event: "policy_barrier_applied",
        request_id: call.requestId,
        bank_id: bankId,
        pii_types: piiTypes,
        redacted: isRedacted,
        dropped_key_count: droppedMetadataKeys.length,
      },
      "A barrier found personal data or a blocked key",
    );
  }
  return screened;
}
