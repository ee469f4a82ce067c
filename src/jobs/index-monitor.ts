import { describeError } from "../errors/describe-error.js";
import { withTimeLimit } from "../errors/time-limit.js";
import { findNextBank } from "../ledger/index-audit.js";
import { findIndexState, type IndexState, moveIndex, wantRebuild } from "../ledger/index-state.js";
import type { Ledger, Session } from "../ledger/ledger.js";
import type { Logger } from "../telemetry/logger.js";
import type { IndexTarget } from "./index-targets.js";
import { modelOf } from "./rebuild-tasks.js";
import { startRebuildWorker } from "./rebuild-worker.js";
import { type BackgroundJob, repeat } from "./repeat.js";

/** How soon a wiped store is noticed, and how soon a model or a store that was away is. */
const INTERVAL_MS = 2000;
const RETRY_MS = 500;

/** Several intervals, so that a replica on the old store or model is heard from if it still runs. */
const QUIET_MS = 3 * INTERVAL_MS;

/** A wanted rebuild that nobody takes up for this long has no replica left, as after a rollback. */
const ABANDONED_MS = 60_000;

/** Making a collection or a constraint can be slow, but a check must end. */
const CHECK_LIMIT_MS = 60_000;

export interface IndexMonitorOptions {
  readonly ledger: Ledger;
  readonly target: IndexTarget;
  readonly logger: Logger;
  readonly now: () => number;
}

export interface IndexMonitor extends BackgroundJob {
  /** Checks now, or joins the check that is under way, until `signal` aborts. Never rejects. */
  check(signal: AbortSignal): Promise<void>;
}

/**
 * Keeps an index's store prepared, and has it rebuilt when it is new, wiped or under another model.
 *
 * In a rolling restart the newest identity wins. Replicas on the old one still write, and take
 * tasks, so they keep asking for a rebuild, and it begins only once they have fallen silent.
 */
export function startIndexMonitor(options: IndexMonitorOptions): IndexMonitor {
  const { ledger, target, logger, now } = options;
  const index = target.name;
  const stopping = new AbortController();
  let adopted: string | undefined;
  let isReachable = true;
  /** While another identity is in force: when one of its replicas was last known to be running. */
  let rivalSeenAt: number | undefined;
  let running: Promise<void> | undefined;

  async function needsRebuild(session: Session, from: string, to: string): Promise<boolean> {
    const canLack =
      target.store.capabilities.persistent || modelOf(target, from) !== modelOf(target, to);
    return canLack && (await findNextBank(session, "")) !== undefined;
  }

  async function adopt(current: string): Promise<void> {
    const previous = await ledger.write(async (session) => {
      const from = await moveIndex(session, index, current);
      if (from !== current && (await needsRebuild(session, from, current))) {
        await wantRebuild(session, index);
      }
      return from;
    });
    if (previous !== "" && previous !== current) {
      logger.warn(
        { index, previous, current },
        "Mismatch: the index's model or store has changed. It is being rebuilt in the background",
      );
    }
  }

  async function giveWay(state: IndexState, identity: string): Promise<void> {
    if (rivalSeenAt === undefined) {
      logger.warn(
        { index, own: identity, inForce: state.location },
        "Another replica uses a different model or store. The index is rebuilt once all agree",
      );
    }
    if (rivalSeenAt === undefined || state.leasedUntil > now()) {
      rivalSeenAt = now();
    }
    await ledger.write((session) => wantRebuild(session, index));
    if (now() - rivalSeenAt > ABANDONED_MS) {
      await adopt(identity);
    }
  }

  async function compare(identity: string): Promise<void> {
    const state = await ledger.read((session) => findIndexState(session, index));
    if (state !== undefined && state.location !== identity && identity === adopted) {
      return giveWay(state, identity);
    }
    if (state?.location !== identity) {
      await adopt(identity);
    }
    adopted = identity;
    rivalSeenAt = undefined;
  }

  async function prepare(): Promise<string | undefined> {
    try {
      const identity = await withTimeLimit(CHECK_LIMIT_MS, stopping.signal, (signal) =>
        target.prepare(signal),
      );
      if (!isReachable) {
        logger.info({ index }, "An index's store is reachable again");
      }
      isReachable = true;
      return identity;
    } catch (error) {
      if (isReachable && !stopping.signal.aborted) {
        logger.warn({ index, cause: describeError(error) }, "An index's store is unreachable");
      }
      isReachable = false;
      return undefined;
    }
  }

  async function checkOnce(): Promise<void> {
    const identity = target.isReady() ? await prepare() : undefined;
    if (identity !== undefined) {
      await compare(identity);
    }
  }

  function joinCheck(): Promise<void> {
    running ??= checkOnce().finally(() => {
      running = undefined;
    });
    return running;
  }

  const identity = (): string | undefined => (isReachable ? adopted : undefined);
  async function step(): Promise<number> {
    await joinCheck();
    return identity() === undefined ? RETRY_MS : INTERVAL_MS;
  }

  const jobs = [
    repeat(`monitor:${index}`, step, logger),
    startRebuildWorker({ ...options, identity, quietMs: ledger.isShared ? QUIET_MS : 0 }),
  ];
  return {
    // The loop meets the same failure, and logs it.
    check: (signal) => withTimeLimit(CHECK_LIMIT_MS, signal, joinCheck).catch(() => undefined),
    async close() {
      stopping.abort();
      await Promise.allSettled([running, ...jobs.map((job) => job.close())]);
    },
  };
}
