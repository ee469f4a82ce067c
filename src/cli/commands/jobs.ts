import { type Timestamp, timestampDate } from "@bufbuild/protobuf/wkt";
import { Command } from "commander";
import { AdminService } from "../../../gen/astrocyte/v1/admin_service_pb.js";
import {
  type Job,
  ListJobsResponseSchema,
  RunJobResponseSchema,
} from "../../../gen/astrocyte/v1/jobs_pb.js";
import { addConnectionOptions, type ConnectionOptions, withServiceClient } from "../connection.js";
import { formatTable } from "../output/table.js";
import { print, printMessage } from "../output/terminal.js";

interface JobOptions extends ConnectionOptions {
  readonly json?: boolean;
}

function formatTime(time: Timestamp | undefined): string {
  return time === undefined ? "" : timestampDate(time).toISOString();
}

function describeState(job: Job): string {
  if (job.schedule === "") {
    const failed = job.failedCount === 0 ? "" : `, ${job.failedCount} failed for good`;
    const cause = job.lastError === "" ? "" : `: ${job.lastError}`;
    return `${job.pendingCount} pending, ${job.failingCount} failing${failed}${cause}`;
  }
  if (job.running) {
    return "running";
  }
  return job.lastError === "" ? job.lastOutcome || "not run yet" : `failed: ${job.lastError}`;
}

async function list(options: JobOptions): Promise<void> {
  const response = await withServiceClient(AdminService, options, (admin) => admin.listJobs({}));
  if (options.json) {
    printMessage(ListJobsResponseSchema, response);
    return;
  }
  const rows = response.jobs.map((job) => [
    job.name,
    job.schedule,
    formatTime(job.nextRunAt),
    formatTime(job.lastRunAt),
    describeState(job),
  ]);
  print(formatTable(["job", "schedule", "next run", "last run", "state"], rows));
}

async function run(name: string, options: JobOptions): Promise<void> {
  const response = await withServiceClient(AdminService, options, (admin) =>
    admin.runJob({ name }),
  );
  if (options.json) {
    printMessage(RunJobResponseSchema, response);
  } else {
    print(`Job ${name} is due now. \`astrocyte jobs list\` shows how it goes.`);
  }
}

/** `astrocyte jobs`: shows the background work, and brings it forward. */
export function createJobsCommand(): Command {
  const jobs = new Command("jobs").description("List the background work, or make it due now");
  for (const command of [
    new Command("list")
      .description("List the schedules and the backlogs of the indexes, hooks, sinks and the LLM")
      .action(list),
    new Command("run")
      .description("Make a job due now, without waiting for it")
      .argument("<job>", "a name from the list")
      .action(run),
  ]) {
    command.option("--json", "print the response as JSON");
    jobs.addCommand(addConnectionOptions(command));
  }
  return jobs;
}
