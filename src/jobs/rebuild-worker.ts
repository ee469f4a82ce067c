import { setTimeout as sleep } from "node:timers/promises";
import {
  changeLease,
  findIndexState,
  type IndexState,
  isRebuildDue,
  markQueued,
} from "../ledger/index-state.js";
import type { Ledger } from "../ledger/ledger.js";
import type { Logger } from "../telemetry/logger.js";
import type { IndexTarget } from "./index-targets.js";
import { modelOf, queueRebuild } from "./rebuild-tasks.js";
import { type BackgroundJob, repeat } from "./repeat.js";

const POLL_MS = 250;

/** Longer than one page of a scan takes. A rebuild whose replica died is begun again after it. */
const LEASE_MS = 30_000;

export interface RebuildWorkerOptions {
  readonly ledger: Ledger;
  readonly target: IndexTarget;
  readonly logger: Logger;
  readonly now: () => number;
  /** The identity of this process's store. Undefined while the store does not answer. */
  readonly identity: () => string | undefined;
  /** How long no further rebuild must have been asked for, before one begins. */
  readonly quietMs: number;
}

/** Queues the rebuilds that the ledger wants, if they are for this process's store and model. */
export function startRebuildWorker(options: RebuildWorkerOptions): BackgroundJob {
  const { ledger, target, logger, now } = options;
  const readState = (): Promise<IndexState | undefined> =>
    ledger.read((session) => findIndexState(session, target.name));

  /** Stops early if `keepLease` says that the work is no longer this process's. */
  async function rebuild(
    state: IndexState,
    keepLease: () => Promise<boolean>,
    signal: AbortSignal,
  ): Promise<void> {
    await sleep(options.quietMs, undefined, { signal });
    if ((await readState())?.rebuildWanted !== state.rebuildWanted) {
      return;
    }
    // A store that loads itself from the ledger lacks only the embeddings that the ledger does.
    const { persistent } = target.store.capabilities;
    const unlessEmbeddedBy = persistent ? undefined : modelOf(target, state.location);
    let tasks = 0;
    if (persistent || unlessEmbeddedBy !== undefined) {
      for await (const count of queueRebuild(
        { ledger, now },
        target,
        { unlessEmbeddedBy },
        signal,
      )) {
        tasks += count;
        if (!(await keepLease())) {
          return;
        }
      }
    }
    await ledger.write((session) => markQueued(session, target.name, state.rebuildWanted));
    logger.info({ index: target.name, tasks }, "The rebuild of an index has been queued");
  }

  async function rebuildUnderLease(state: IndexState, signal: AbortSignal): Promise<void> {
    let leasedUntil = state.leasedUntil;
    async function leaseUntil(to: number): Promise<boolean> {
      const change = { target: target.name, location: state.location, from: leasedUntil, to };
      const isHeld = await ledger.write((session) => changeLease(session, change));
      leasedUntil = isHeld ? to : leasedUntil;
      return isHeld;
    }
    const keepLease = async (): Promise<boolean> =>
      leasedUntil - now() > LEASE_MS / 2 || (await leaseUntil(now() + LEASE_MS));

    if (await leaseUntil(now() + LEASE_MS)) {
      await rebuild(state, keepLease, signal).finally(() => leaseUntil(0));
    }
  }

  async function step(signal: AbortSignal): Promise<number> {
    const state = options.identity() === undefined ? undefined : await readState();
    const isOurs = state !== undefined && state.location === options.identity();
    if (isOurs && isRebuildDue(state) && state.leasedUntil <= now()) {
      await rebuildUnderLease(state, signal);
    }
    return POLL_MS;
  }

  return repeat(`rebuild:${target.name}`, step, logger);
}
