import { type BackgroundJob, repeat } from "../../jobs/repeat.js";
import { abandonJob, changeJob, claimJob, findDueJob } from "../../ledger/derivation/job-claims.js";
import { loadVersions } from "../../ledger/read-memories.js";
import type { DerivationJobRow, DerivationKind } from "../../ledger/tables/derivation.js";
import { systemAuthor } from "../../spi/caller.js";
import { consolidateFacts } from "./consolidate-facts.js";
import { extractFacts } from "./extract-facts.js";
import { commitResult, failJob, postponeJob } from "./settle-job.js";
import { supersedeFacts } from "./supersede-facts.js";
import { type DerivationDependencies, Postponement, type Result, type Work } from "./work.js";

/** How long a dead worker's job waits for another. */
const LEASE_MS = 30_000;

/** Often enough to outlast a failed renewal, and to drop a call soon after its memory is forgotten. */
const RENEWAL_MS = 5000;

/** How often an idle worker looks for work, which costs one indexed read. */
const IDLE_MS = 250;

const HANDLERS: Record<DerivationKind, (work: Work) => Promise<Result>> = {
  extract: extractFacts,
  supersede: supersedeFacts,
  consolidate: consolidateFacts,
};

async function attempt(
  dependencies: DerivationDependencies,
  job: DerivationJobRow,
  signal: AbortSignal,
): Promise<void> {
  const { ledger, policies, limits } = dependencies;
  const policy = await policies.forBank(job.bank_id);
  const [subject] = await ledger.read((session) =>
    loadVersions(session, { bankId: job.bank_id }, [job.version_id]),
  );
  if (subject === undefined || !policy.derivation[job.kind]) {
    return ledger.write((session) => abandonJob(session, job));
  }
  if (job.attempts > limits.max_attempts) {
    throw new Error(job.problem || "its worker stopped in the middle of the last attempt");
  }
  const call = { ...systemAuthor("derivation"), signal };
  const work = { dependencies, job, subject, policy, call };
  await commitResult(work, await HANDLERS[job.kind](work));
}

/** Runs a claimed job while renewing its lease, and gives it up if the claim is lost. */
async function runJob(
  dependencies: DerivationDependencies,
  job: DerivationJobRow,
  stopping: AbortSignal,
): Promise<void> {
  const { ledger, logger, now } = dependencies;
  const running = new AbortController();
  const abort = (): void => running.abort();
  async function renew(): Promise<void> {
    const lease = { available_at: now() + LEASE_MS };
    if (!(await ledger.write((session) => changeJob(session, job, lease)))) {
      abort();
    }
  }
  const renewal = setInterval(() => {
    renew().catch(() => logger.warn({ kind: job.kind }, "An LLM job's lease was not renewed"));
  }, RENEWAL_MS);
  stopping.addEventListener("abort", abort);
  try {
    stopping.throwIfAborted();
    await attempt(dependencies, job, running.signal);
  } catch (error) {
    if (stopping.aborted) {
      await postponeJob(dependencies, job, new Postponement("its worker was stopped", 0));
    } else if (error instanceof Postponement) {
      await postponeJob(dependencies, job, error);
    } else {
      await failJob(dependencies, job, error);
    }
  } finally {
    clearInterval(renewal);
    stopping.removeEventListener("abort", abort);
  }
}

/** Starts this replica's share of the LLM's background work. */
export function startDerivationWorkers(dependencies: DerivationDependencies): BackgroundJob[] {
  const { ledger, limits, logger, now, newId } = dependencies;

  async function step(signal: AbortSignal): Promise<number> {
    // A read first, since a claim has to write.
    const due = await ledger.read((session) => findDueJob(session, now()));
    const job =
      due &&
      (await ledger.write((session) =>
        claimJob(session, { id: newId(), now: now(), leasedUntil: now() + LEASE_MS }),
      ));
    if (job === undefined) {
      return IDLE_MS;
    }
    await runJob(dependencies, job, signal);
    return 0;
  }

  return Array.from({ length: limits.concurrency }, () => repeat("derivation", step, logger));
}
