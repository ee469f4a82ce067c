import { ErrorReason } from "../../gen/astrocyte/v1/errors_pb.js";
import { ServiceError } from "../errors/service-error.js";
import { TimeLimitError } from "../errors/time-limit.js";
import { RejectedError } from "../spi/index-store.js";
import { isContextOverflow } from "../spi/llm.js";

/** Chains of causes can be circular. */
const MAX_CAUSES = 8;

/** Whether a provider that is well has turned down one request. */
export function isRefusal(error: unknown): boolean {
  return error instanceof RejectedError || isContextOverflow(error);
}

/**
 * Whether a call's error counts against its provider. A caller who gives up shows nothing, but the
 * host's own time limits do: they may be shorter than the provider's, and all that a hang ever meets.
 */
export function isProviderFailure(error: unknown, signal: AbortSignal): boolean {
  return signal.aborted ? signal.reason instanceof TimeLimitError : !isRefusal(error);
}

/** Whether the ledger was unavailable because it did not answer in time. */
export function isLedgerHang(error: unknown): boolean {
  if (!(error instanceof ServiceError) || error.reason !== ErrorReason.DEPENDENCY_UNAVAILABLE) {
    return false;
  }
  let cause = error.cause;
  for (let depth = 0; depth < MAX_CAUSES && cause instanceof Error; depth++) {
    if (cause instanceof TimeLimitError) {
      return true;
    }
    cause = cause.cause;
  }
  return false;
}
