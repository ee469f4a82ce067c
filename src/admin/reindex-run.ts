import { create } from "@bufbuild/protobuf";
import {
  type IndexProgress,
  IndexProgressSchema,
} from "../../gen/astrocyte/v1/admin_service_pb.js";
import { describeError } from "../errors/describe-error.js";
import { unavailable } from "../errors/service-error.js";
import { withTimeLimit } from "../errors/time-limit.js";
import type { IndexTarget } from "../jobs/index-targets.js";
import { queueRebuild } from "../jobs/rebuild-tasks.js";
import { countTasks } from "../ledger/index-audit.js";
import { findIndexState, isRebuildDue } from "../ledger/index-state.js";
import type { IndexDependencies } from "./dependencies.js";
import { PROBE_LIMIT_MS } from "./probe.js";

/** By then a task has been tried alone several times, so it is its own fault or a lasting one. */
const HOPELESS_ATTEMPTS = 5;

/** Longer than the lease on a task, so that the death of a replica does not end the call. */
const STALL_LIMIT_MS = 180_000;

/** The rebuild of one index, which goes on whether or not anyone asks about it. */
export interface ReindexRun {
  /** Rejects with `unavailable` if the work is not getting done. */
  readProgress(signal: AbortSignal): Promise<IndexProgress>;
}

/** Rejects with `unavailable` unless the index can be written now. */
export async function requireIndex(target: IndexTarget, signal: AbortSignal): Promise<void> {
  if (!target.isReady()) {
    throw unavailable(`The embedding model, which the ${target.name} index needs,`);
  }
  await withTimeLimit(PROBE_LIMIT_MS, signal, (limited) => target.prepare(limited)).catch(
    (error) => {
      throw unavailable(`The ${target.name} index`, error);
    },
  );
}

/** Starts to queue an index's rebuild. */
export function startReindexRun(
  { ledger, logger, now }: IndexDependencies,
  target: IndexTarget,
  bankId: string | undefined,
): ReindexRun {
  const index = target.name;
  let queued = 0;
  let last = { total: 0, done: 0, at: now() };
  let isQueued = false;
  let failure: unknown;

  async function queue(): Promise<void> {
    // Nothing aborts this. A shutdown ends it by closing the ledger.
    const { signal } = new AbortController();
    for await (const count of queueRebuild({ ledger, now }, target, { bankId }, signal)) {
      queued += count;
    }
    isQueued = true;
  }

  queue().catch((error) => {
    logger.warn({ index, cause: describeError(error) }, "A reindex was only partly queued");
    failure = unavailable(`The ${index} index or the ledger`, error);
  });

  return {
    async readProgress(signal) {
      if (failure !== undefined) {
        throw failure;
      }
      // The backlog is read last, so that it holds all that these two say has been queued.
      const wasQueued = isQueued;
      const state = await ledger.read((session) => findIndexState(session, index));
      const backlog = await ledger.read((session) => countTasks(session, index, bankId));
      if (backlog.fewestAttempts >= HOPELESS_ATTEMPTS) {
        throw unavailable(
          `The ${index} index, which fails to take ${backlog.overdue} of its changes,`,
        );
      }
      // Tasks that others have queued count too, since the index is not whole without them.
      const total = Math.max(queued, backlog.overdue);
      const done = total - backlog.overdue;
      const queueing = !wasQueued || isRebuildDue(state);
      if (total !== last.total || done !== last.done) {
        last = { total, done, at: now() };
      } else if (wasQueued && (queueing || done < total)) {
        await requireIndex(target, signal);
        if (now() - last.at > STALL_LIMIT_MS) {
          throw unavailable(`The ${index} index, whose rebuild has stalled,`);
        }
      }
      return create(IndexProgressSchema, { index, total, done, queueing });
    },
  };
}
