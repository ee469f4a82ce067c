import { setImmediate as yieldToEventLoop } from "node:timers/promises";
import { describeError } from "../errors/describe-error.js";
import { findNextBank } from "../ledger/index-audit.js";
import type { Policies } from "../policy/policies.js";
import type { Logger } from "../telemetry/logger.js";
import {
  type ExpiryDependencies,
  type LifecycleCounts,
  type LifecycleRun,
  runBankLifecycle,
} from "./lifecycle-bank.js";

export interface LifecycleDependencies extends ExpiryDependencies {
  readonly policies: Policies;
  readonly logger: Logger;
}

/** Applies a bank's own rules to it. Gives undefined if its lifecycle is off. */
export async function runLifecycleIn(
  dependencies: LifecycleDependencies,
  bankId: string,
  run: LifecycleRun,
): Promise<LifecycleCounts | undefined> {
  const { enabled, ttl } = (await dependencies.policies.forBank(bankId)).lifecycle;
  return enabled ? runBankLifecycle(dependencies, { bankId, ttl }, run) : undefined;
}

/**
 * Runs the lifecycle of every bank that has it on, and gives undefined if none has. A bank that
 * fails does not keep the others from their turn: the first failure is thrown at the end.
 */
export async function runLifecycleEverywhere(
  dependencies: LifecycleDependencies,
  run: LifecycleRun,
): Promise<LifecycleCounts | undefined> {
  const { ledger, logger } = dependencies;
  const next = (after: string): Promise<string | undefined> =>
    ledger.read((session) => findNextBank(session, after));
  let total: LifecycleCounts | undefined;
  let failure: unknown;
  for (let bankId = await next(""); bankId !== undefined; bankId = await next(bankId)) {
    try {
      const counts = await runLifecycleIn(dependencies, bankId, run);
      if (counts !== undefined) {
        total ??= { archivedCount: 0, deletedCount: 0, skippedCount: 0 };
        total.archivedCount += counts.archivedCount;
        total.deletedCount += counts.deletedCount;
        total.skippedCount += counts.skippedCount;
      }
    } catch (error) {
      run.signal.throwIfAborted();
      logger.warn({ bank_id: bankId, cause: describeError(error) }, "A bank's lifecycle failed");
      failure ??= error;
    }
    await yieldToEventLoop(undefined, { signal: run.signal });
  }
  if (failure !== undefined) {
    throw failure;
  }
  return total;
}
