import { describeError } from "../errors/describe-error.js";
import { withTimeLimit } from "../errors/time-limit.js";
import type { Ledger } from "../ledger/ledger.js";
import {
  claimTasks,
  deleteTasks,
  hasDueTasks,
  type OutboxTask,
  postponeTasks,
} from "../ledger/outbox-tasks.js";
import type { Logger } from "../telemetry/logger.js";
import { converge } from "./converge.js";
import type { IndexTarget } from "./index-targets.js";
import { type BackgroundJob, repeat } from "./repeat.js";

const BATCH_SIZE = 64;
const POLL_MS = 250;

/** A lease is short, so that a dead worker's tasks are soon free, and is renewed while work goes on. */
const LEASE_MS = 15_000;
const RENEWAL_MS = 5000;

/** Long enough to embed memories of the largest size. */
const WORK_LIMIT_MS = 120_000;

/** A failed task waits twice as long each time. It is never given up. */
const FIRST_RETRY_MS = 250;
const MAX_RETRY_MS = 15_000;

/** The longest that a worker rests while everything that it tries fails. */
const MAX_REST_MS = 4000;

export interface OutboxWorkerOptions {
  readonly ledger: Ledger;
  readonly target: IndexTarget;
  readonly logger: Logger;
  readonly now: () => number;
}

/**
 * Splits tasks into calls of one bank each. Tasks that have failed go in smaller groups each time,
 * so that one which can never succeed ends up alone and holds up no other.
 */
function groupTasks(tasks: readonly OutboxTask[]): OutboxTask[][] {
  const groups: OutboxTask[][] = [];
  const open = new Map<string, OutboxTask[]>();
  for (const task of tasks.toSorted((left, right) => left.attempts - right.attempts)) {
    const key = `${task.attempts} ${task.bankId}`;
    const group = open.get(key);
    if (group === undefined || group.length >= BATCH_SIZE / 8 ** task.attempts) {
      const started = [task];
      open.set(key, started);
      groups.push(started);
    } else {
      group.push(task);
    }
  }
  return groups;
}

function idsOf(tasks: readonly OutboxTask[]): number[] {
  return tasks.map((task) => task.id);
}

/** Catches one index up with the tasks that writers left behind, under leases that outlive a crash. */
export function startOutboxWorker({
  ledger,
  target,
  logger,
  now,
}: OutboxWorkerOptions): BackgroundJob {
  let failuresInARow = 0;

  async function claim(): Promise<OutboxTask[]> {
    if (
      !target.isReady() ||
      !(await ledger.read((session) => hasDueTasks(session, target.name, now())))
    ) {
      return [];
    }
    const lease = { target: target.name, now: now(), leasedUntil: now() + LEASE_MS };
    return ledger.write((session) => claimTasks(session, { ...lease, limit: BATCH_SIZE }));
  }

  /** Renews the lease on tasks until the returned function is called. */
  function keepLeased(ids: readonly number[]): () => Promise<void> {
    let renewal = Promise.resolve();
    const timer = setInterval(() => {
      const lease = { until: now() + LEASE_MS, failed: false };
      // A lease that lapses only lets another worker repeat the work, which is safe.
      renewal = ledger
        .write((session) => postponeTasks(session, ids, lease))
        .catch(() => undefined);
    }, RENEWAL_MS);
    return () => {
      clearInterval(timer);
      return renewal;
    };
  }

  /** Works through `groups`, and removes each from the list once it is done. */
  async function work(
    groups: OutboxTask[][],
    done: OutboxTask[],
    signal: AbortSignal,
  ): Promise<void> {
    for (let group = groups[0]; group?.[0] !== undefined; group = groups[0]) {
      const change = { bankId: group[0].bankId, versionIds: group.map((task) => task.versionId) };
      await converge(ledger, target, change, signal);
      signal.throwIfAborted();
      done.push(...group);
      groups.shift();
      failuresInARow = 0;
    }
  }

  async function step(signal: AbortSignal): Promise<number> {
    const groups = groupTasks(await claim());
    if (groups.length === 0) {
      return POLL_MS;
    }
    const done: OutboxTask[] = [];
    const stopRenewing = keepLeased(idsOf(groups.flat()));
    await withTimeLimit(WORK_LIMIT_MS, signal, (limited) => work(groups, done, limited)).catch(
      (error) => {
        failuresInARow++;
        if (!signal.aborted) {
          const fields = { index: target.name, cause: describeError(error) };
          logger.warn(fields, "An index could not catch up, and will be tried again");
        }
      },
    );
    await stopRenewing();
    const [failed = [], ...untried] = groups;
    const delayMs = Math.min(FIRST_RETRY_MS * 2 ** (failed[0]?.attempts ?? 0), MAX_RETRY_MS);
    await ledger.write(async (session) => {
      await deleteTasks(session, idsOf(done));
      await postponeTasks(session, idsOf(failed), {
        until: now() + delayMs,
        failed: !signal.aborted,
      });
      await postponeTasks(session, idsOf(untried.flat()), { until: now(), failed: false });
    });
    return failuresInARow === 0 ? 0 : Math.min(POLL_MS * failuresInARow, MAX_REST_MS);
  }

  return repeat(`outbox:${target.name}`, step, logger);
}
