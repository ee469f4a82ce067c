import type { Ledger } from "../ledger/ledger.js";
import { moveIndex, queueEverything } from "../ledger/outbox-tasks.js";
import type { Logger } from "../telemetry/logger.js";

/**
 * Notes what an index now consists of: its store and, for vectors, its model. If that is not what
 * the ledger was last indexed with, every memory is queued for it.
 */
export async function adoptIndex(
  ledger: Ledger,
  index: { readonly target: string; readonly location: string },
  logger: Logger,
): Promise<void> {
  const move = await ledger.write(async (session) => {
    const previous = await moveIndex(session, index.target, index.location);
    return previous === undefined
      ? undefined
      : { previous, memories: await queueEverything(session, index.target) };
  });
  if (move !== undefined && move.previous !== "") {
    logger.warn(
      { index: index.target, current: index.location, ...move },
      "Mismatch: the index's model or store has changed. It is being rebuilt in the background",
    );
  }
}
