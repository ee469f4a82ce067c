import { describeError } from "../errors/describe-error.js";
import { withTimeLimit } from "../errors/time-limit.js";
import { insertChanges } from "../ledger/changes.js";
import { findIndexState } from "../ledger/index-state.js";
import type { Ledger, Session } from "../ledger/ledger.js";
import {
  deleteTasks,
  insertTasks,
  type OutboxTask,
  postponeTasks,
} from "../ledger/outbox-tasks.js";
import { loadMemories } from "../ledger/read-memories.js";
import { ENGINE_INDEX } from "../spi/engine.js";
import type { Logger } from "../telemetry/logger.js";
import { inStage } from "../telemetry/tracing.js";
import { converge } from "./converge.js";
import type { IndexTarget } from "./index-targets.js";
import { createWriteBehind } from "./write-behind.js";

/** This long after its time is up, a worker takes over from a writer that has died. */
const LEASE_MARGIN_MS = 2000;

export interface OutboxOptions {
  readonly ledger: Ledger;
  readonly targets: readonly IndexTarget[];
  readonly logger: Logger;
  readonly now: () => number;
  /** How long a write waits for an index before it replies without it. */
  readonly limitMs: number;
}

/** Versions of one bank that were added, changed or erased. */
export interface Change {
  readonly bankId: string;
  readonly versionIds: readonly string[];
  /** Targets that the writer knows it cannot serve now. They are left to the workers. */
  readonly postponed?: readonly string[];
  readonly isErasure?: boolean;
}

/** A change whose tasks have been committed. */
export interface QueuedChange extends Change {
  readonly tasks: readonly OutboxTask[];
}

/** The writer's side of the outbox: note the work in the transaction, then do it after the commit. */
export interface Outbox {
  /**
   * The current versions of these memories whose own writers may still be indexing them. A reply
   * that points at one must apply it too, or its caller could fail to recall it.
   */
  findUnsettled(session: Session, bankId: string, memoryIds: readonly string[]): Promise<string[]>;
  /** The bank must be locked. Throws a `ServiceError` for an erasure that an index cannot make. */
  enqueue(session: Session, change: Change): Promise<QueuedChange>;
  /** Never rejects. Returns the targets that are left behind, which the workers will catch up. */
  apply(change: QueuedChange, signal: AbortSignal): Promise<string[]>;
  /** Resolves once the tasks that this process has applied are struck off. */
  flush(): Promise<void>;
  close(): Promise<void>;
}

export function createOutbox(options: OutboxOptions): Outbox {
  const { ledger, targets, logger, now, limitMs } = options;
  const leaseMs = limitMs + LEASE_MARGIN_MS;
  // Tasks are safe to repeat, so a reply need not wait for a second commit that strikes them off.
  const finished = createWriteBehind<number>(
    "finished outbox tasks",
    (ids) => ledger.write((session) => deleteTasks(session, ids)),
    logger,
  );

  async function handOver(target: string, ids: readonly number[], error: unknown): Promise<void> {
    logger.warn({ index: target, cause: describeError(error) }, "An index is behind the ledger");
    await ledger
      .write((session) => postponeTasks(session, ids, { until: now(), failed: false }))
      .catch((releaseError) => {
        const cause = describeError(releaseError);
        logger.warn({ index: target, cause }, "Outbox tasks will wait for their lease to end");
      });
  }

  async function applyTo(
    target: IndexTarget,
    change: QueuedChange,
    signal: AbortSignal,
  ): Promise<boolean> {
    if (change.postponed?.includes(target.name)) {
      return false;
    }
    const ids = change.tasks.filter((task) => task.target === target.name).map((task) => task.id);
    try {
      await inStage(`index.${target.name}`, change.bankId, () =>
        withTimeLimit(limitMs, signal, (limited) => converge(ledger, target, change, limited)),
      );
      finished.add(ids);
      return true;
    } catch (error) {
      await handOver(target.name, ids, error);
      return false;
    }
  }

  async function prepareErasure(session: Session, { bankId, versionIds }: Change): Promise<void> {
    for (const target of targets) {
      target.requireErasure?.();
    }
    // A rebuild finds other stores' leftovers. An engine that was once used must be told, if it returns.
    const hasEngine = targets.some((target) => target.name === ENGINE_INDEX);
    if (!hasEngine && (await findIndexState(session, ENGINE_INDEX)) !== undefined) {
      await insertTasks(session, { target: ENGINE_INDEX, bankId, versionIds }, now());
    }
  }

  return {
    async findUnsettled(session, bankId, memoryIds) {
      const records =
        memoryIds.length > 0 ? await loadMemories(session, { bankId }, memoryIds) : [];
      return records.filter(({ validFrom }) => validFrom + leaseMs > now()).map(({ id }) => id);
    },
    async enqueue(session, change) {
      if (change.isErasure) {
        await prepareErasure(session, change);
      }
      if (ledger.isShared) {
        await insertChanges(session, change.bankId, change.versionIds, now());
      }
      const tasks: OutboxTask[][] = [];
      for (const { name } of targets) {
        const leasedUntil = change.postponed?.includes(name) ? undefined : now() + leaseMs;
        tasks.push(await insertTasks(session, { ...change, target: name, leasedUntil }, now()));
      }
      return { ...change, tasks: tasks.flat() };
    },
    async apply(change, signal) {
      if (change.versionIds.length === 0) {
        return [];
      }
      const applied = await Promise.all(targets.map((target) => applyTo(target, change, signal)));
      return targets.filter((_, index) => !applied[index]).map((target) => target.name);
    },
    flush: finished.flush,
    close: finished.close,
  };
}
