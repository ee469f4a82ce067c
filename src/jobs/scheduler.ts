import type { Config } from "../config/schema.js";
import { systemAuthor } from "../spi/caller.js";
import { type LifecycleDependencies, runLifecycleEverywhere } from "./lifecycle.js";
import type { BackgroundJob } from "./repeat.js";
import { runSchedules, type ScheduledJob, type ScheduleOptions } from "./run-schedules.js";

export interface SchedulerOptions extends ScheduleOptions, LifecycleDependencies {
  readonly config: Config;
}

/** It is scheduled even when lifecycle is off, since a bank may turn it on at run time. */
function createLifecycleJob(options: SchedulerOptions): ScheduledJob {
  return {
    name: "lifecycle",
    cron: options.config.lifecycle.schedule,
    async run(signal) {
      const run = { author: systemAuthor("lifecycle"), isDryRun: false, signal };
      const counts = await runLifecycleEverywhere(options, run);
      return counts === undefined
        ? "no bank has lifecycle enabled"
        : `${counts.archivedCount} archived, ${counts.deletedCount} deleted, ${counts.skippedCount} skipped`;
    },
  };
}

/** Starts the service's scheduled jobs: lifecycle, and `others`. */
export function startScheduler(
  options: SchedulerOptions,
  others: readonly ScheduledJob[],
): BackgroundJob {
  return runSchedules([createLifecycleJob(options), ...others], options);
}
