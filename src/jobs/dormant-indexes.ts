import { findOtherIndexes, moveIndex } from "../ledger/index-state.js";
import type { Ledger } from "../ledger/ledger.js";
import type { Logger } from "../telemetry/logger.js";
import type { IndexTarget } from "./index-targets.js";
import { type BackgroundJob, repeat } from "./repeat.js";

/** Stands where an index's identity was, so that no store matches it. */
const DORMANT = "another tier";

/** In a rolling restart, replicas of the other tier take their indexes up again until they stop. */
const INTERVAL_MS = 5000;

/**
 * Marks the indexes of the other tier, which miss this process's writes, so that their monitors
 * rebuild them if that tier comes back. The first marks are made before it resolves.
 */
export async function watchDormantIndexes(
  ledger: Ledger,
  targets: readonly IndexTarget[],
  logger: Logger,
): Promise<BackgroundJob> {
  const names = targets.map((target) => target.name);

  async function mark(): Promise<number> {
    for (const index of await ledger.read((session) => findOtherIndexes(session, names, DORMANT))) {
      await ledger.write((session) => moveIndex(session, index, DORMANT));
      logger.warn(
        { index },
        "An index of the other tier is no longer kept, and still holds what it was last sent",
      );
    }
    return INTERVAL_MS;
  }

  await mark();
  return ledger.isShared ? repeat("dormant indexes", mark, logger) : { close: async () => {} };
}
