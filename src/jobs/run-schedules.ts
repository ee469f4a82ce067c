import { Cron } from "croner";
import { describeError } from "../errors/describe-error.js";
import type { Ledger } from "../ledger/ledger.js";
import { claimRun, loadSchedules, registerSchedule, updateRun } from "../ledger/schedules.js";
import type { ScheduleRow } from "../ledger/tables/governance.js";
import type { Logger } from "../telemetry/logger.js";
import { type BackgroundJob, repeat } from "./repeat.js";

/** Each poll is one read of a few rows. */
const POLL_MS = 1000;

/** A lease is short, so that a dead replica's run is soon taken over, and is renewed meanwhile. */
const LEASE_MS = 30_000;
const RENEWAL_MS = 10_000;

/** The next run of an expression whose last year has passed. */
const NEVER = Date.UTC(9999, 0);

export interface ScheduledJob {
  readonly name: string;
  /** In UTC. */
  readonly cron: string;
  /** Returns a line on what it did. A run that is cut short starts again, so it must be safe to repeat. */
  run(signal: AbortSignal): Promise<string>;
}

export interface ScheduleOptions {
  readonly ledger: Ledger;
  readonly logger: Logger;
  readonly now: () => number;
  readonly newId: () => string;
}

function nextRunOf(cron: string, after: number): number {
  return new Cron(cron, { timezone: "UTC" }).nextRun(new Date(after))?.getTime() ?? NEVER;
}

function isDue(schedule: ScheduleRow, now: number): boolean {
  return (schedule.run_id === "" ? schedule.next_run_at : schedule.leased_until) <= now;
}

/** Runs each occurrence of each job on one of the replicas. Occurrences that were missed make one run. */
export function runSchedules(
  jobs: readonly ScheduledJob[],
  { ledger, logger, now, newId }: ScheduleOptions,
): BackgroundJob {
  let isRegistered = false;

  async function perform(job: ScheduledJob, runId: string, stopping: AbortSignal): Promise<void> {
    const update = (changes: Partial<ScheduleRow>): Promise<boolean> =>
      ledger.write((session) => updateRun(session, { name: job.name, run_id: runId }, changes));
    const startedAt = now();
    const takenOver = new AbortController();
    let renewal = Promise.resolve();
    const timer = setInterval(() => {
      renewal = update({ leased_until: now() + LEASE_MS }).then(
        (isOurs) => (isOurs ? undefined : takenOver.abort()),
        // The next renewal may still come in time.
        () => undefined,
      );
    }, RENEWAL_MS);
    const result = await job.run(AbortSignal.any([stopping, takenOver.signal])).then(
      (outcome) => ({ last_outcome: outcome, last_error: "" }),
      (error) => ({ last_outcome: "", last_error: describeError(error) }),
    );
    clearInterval(timer);
    await renewal;
    if (result.last_error !== "" && stopping.aborted) {
      // The run stays open, for the next replica that polls.
      await update({ leased_until: 0 });
      return;
    }
    if (result.last_error !== "") {
      logger.warn({ job: job.name, cause: result.last_error }, "A scheduled job failed");
    }
    await update({ ...result, run_id: "", leased_until: 0, last_run_at: startedAt });
  }

  async function step(signal: AbortSignal): Promise<number> {
    for (const { name, cron } of isRegistered ? [] : jobs) {
      const schedule = { name, cron, next_run_at: nextRunOf(cron, now()) };
      await ledger.write((session) => registerSchedule(session, schedule));
    }
    isRegistered = true;
    for (const schedule of await ledger.read(loadSchedules)) {
      const job = jobs.find(({ name }) => name === schedule.name);
      if (job !== undefined && !signal.aborted && isDue(schedule, now())) {
        const run = {
          run_id: newId(),
          leased_until: now() + LEASE_MS,
          next_run_at: nextRunOf(schedule.cron, now()),
        };
        if (await ledger.write((session) => claimRun(session, schedule, run))) {
          await perform(job, run.run_id, signal);
        }
      }
    }
    return POLL_MS;
  }

  return repeat("scheduler", step, logger);
}
