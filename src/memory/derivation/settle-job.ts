import { describeError } from "../../errors/describe-error.js";
import { lockBank } from "../../ledger/banks.js";
import { postponeBankJobs, releaseJobs } from "../../ledger/derivation/job-backlog.js";
import { changeJob, type JobChanges } from "../../ledger/derivation/job-claims.js";
import { addLlmUsage } from "../../ledger/derivation/llm-usage.js";
import type { DerivationJobRow } from "../../ledger/tables/derivation.js";
import { usageKeyOf } from "../../policy/homeostasis/llm-spend.js";
import { SEMANTIC_TARGET } from "../embed-drafts.js";
import type { DerivationDependencies, Postponement, Result, Work } from "./work.js";

/** The waits after each failure grow from a minute, fourfold, to six hours. */
const RETRY = { firstMs: 60_000, factor: 4, longestMs: 6 * 3_600_000 };

/** Ends a claim that was no failure, and so gives back the attempt that it took. */
function released(job: DerivationJobRow): JobChanges {
  return { claim_id: "", attempts: job.attempts - 1, problem: "" };
}

/**
 * Commits a result. Forgetting, replacing or archiving a version deletes its jobs under the same lock
 * on the bank, so nothing that was derived from it meanwhile is written.
 */
export async function commitResult(
  { dependencies, job, call }: Work,
  result: Result,
): Promise<void> {
  const { ledger, outbox, now } = dependencies;
  const { progress, droppedCount = 0 } = result;
  const bankId = job.bank_id;
  const change = await ledger.write(async (session) => {
    const at = now();
    const bank = await lockBank(session, bankId, at);
    const state = progress === undefined ? "done" : "pending";
    const changes: JobChanges = { ...released(job), ...progress, state, available_at: at };
    if (bank === undefined || !(await changeJob(session, job, changes))) {
      return undefined;
    }
    const versionIds = (await result.write?.(session, bank)) ?? [];
    if (droppedCount > 0) {
      const key = usageKeyOf({ bankId, purpose: job.kind, at });
      await addLlmUsage(session, { ...key, dropped: droppedCount });
    }
    const postponed = result.isUnembedded ? [SEMANTIC_TARGET] : [];
    return outbox.enqueue(session, { bankId, versionIds, postponed });
  });
  if (change !== undefined && change.versionIds.length > 0) {
    await outbox.apply(change, call.signal);
    await ledger.write((session) => releaseJobs(session, bankId, change.versionIds, now()));
  }
}

export function postponeJob(
  { ledger, now }: DerivationDependencies,
  job: DerivationJobRow,
  { message: problem, delayMs, holdsBank }: Postponement,
): Promise<void> {
  return ledger.write(async (session) => {
    const at = now();
    const until = at + delayMs;
    // Whatever changes many of a bank's jobs takes its lock first, so that none waits in a circle.
    await lockBank(session, job.bank_id, at);
    await changeJob(session, job, { ...released(job), problem, available_at: until });
    if (holdsBank) {
      // The others come first next time, so that a job too large for a cap cannot block them for good.
      await postponeBankJobs(session, job.bank_id, { now: at, until: until - 1, problem });
    }
  });
}

/** Records a failed attempt. After the last, the job waits for an operator. */
export async function failJob(
  { ledger, limits, logger, now }: DerivationDependencies,
  job: DerivationJobRow,
  error: unknown,
): Promise<void> {
  const problem = describeError(error);
  const isLast = job.attempts >= limits.max_attempts;
  const delayMs = Math.min(RETRY.longestMs, RETRY.firstMs * RETRY.factor ** (job.attempts - 1));
  const changes: JobChanges = {
    state: isLast ? "failed" : "pending",
    claim_id: "",
    attempts: Math.min(job.attempts, limits.max_attempts),
    problem,
    available_at: now() + delayMs,
  };
  if (await ledger.write((session) => changeJob(session, job, changes))) {
    logger[isLast ? "error" : "warn"](
      { bank_id: job.bank_id, memory_id: job.memory_id, kind: job.kind, cause: problem },
      isLast
        ? "An LLM job has used up its attempts. `astrocyte derive retry` starts it again"
        : "An LLM job failed, and will be tried again",
    );
  }
}
