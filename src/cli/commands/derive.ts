import { timestampDate } from "@bufbuild/protobuf/wkt";
import { Command } from "commander";
import { AdminService } from "../../../gen/astrocyte/v1/admin_service_pb.js";
import {
  ListDerivationsResponseSchema,
  ListLlmUsageResponseSchema,
  QueueDerivationsResponseSchema,
  RetryDerivationsResponseSchema,
} from "../../../gen/astrocyte/v1/derivation_pb.js";
import { addConnectionOptions, type ConnectionOptions, withServiceClient } from "../connection.js";
import { parseCount, parseName } from "../options/flag-values.js";
import { formatTable } from "../output/table.js";
import { print, printMessage, printNote } from "../output/terminal.js";
import { counted } from "../output/wording.js";

interface DeriveOptions extends ConnectionOptions {
  readonly failed?: boolean;
  readonly days?: number;
  readonly limit?: number;
  readonly pageToken?: string;
  readonly json?: boolean;
}

function printPage(
  headings: string[],
  rows: string[][],
  none: string,
  nextPageToken: string,
): void {
  print(rows.length === 0 ? none : formatTable(headings, rows));
  if (nextPageToken !== "") {
    printNote(`For more, add --page-token=${nextPageToken}`);
  }
}

async function list(bankId: string | undefined, options: DeriveOptions): Promise<void> {
  const { failed: failedOnly, limit: pageSize, pageToken } = options;
  const response = await withServiceClient(AdminService, options, (admin) =>
    admin.listDerivations({ bankId, failedOnly, pageSize, pageToken }),
  );
  if (options.json) {
    printMessage(ListDerivationsResponseSchema, response);
    return;
  }
  const rows = response.derivations.map((job) => [
    job.bankId,
    job.memoryId,
    job.kind,
    job.state,
    String(job.attempts),
    job.nextAttemptAt === undefined ? "" : timestampDate(job.nextAttemptAt).toISOString(),
    job.problem,
  ]);
  const headings = ["bank", "memory", "kind", "state", "attempts", "due", "problem"];
  const none = failedOnly ? "No job has failed." : "No job is unfinished.";
  printPage(headings, rows, none, response.nextPageToken);
}

async function usage(bankId: string | undefined, options: DeriveOptions): Promise<void> {
  const { days, limit: pageSize, pageToken } = options;
  const response = await withServiceClient(AdminService, options, (admin) =>
    admin.listLlmUsage({ bankId, days, pageSize, pageToken }),
  );
  if (options.json) {
    printMessage(ListLlmUsageResponseSchema, response);
    return;
  }
  const rows = response.usage.map((row) => [
    row.day,
    row.bankId,
    row.purpose,
    ...[row.calls, row.inputTokens, row.outputTokens, row.droppedCount].map(String),
  ]);
  const headings = ["day", "bank", "purpose", "calls", "tokens in", "tokens out", "dropped"];
  printPage(headings, rows, "The LLM was not called in that time.", response.nextPageToken);
}

async function retry(bankId: string | undefined, options: DeriveOptions): Promise<void> {
  const response = await withServiceClient(AdminService, options, (admin) =>
    admin.retryDerivations({ bankId }),
  );
  if (options.json) {
    printMessage(RetryDerivationsResponseSchema, response);
  } else {
    print(`Retrying ${counted(response.retriedCount, "job", "jobs")}.`);
  }
}

async function queue(bankId: string, options: DeriveOptions): Promise<void> {
  const response = await withServiceClient(AdminService, options, (admin) =>
    admin.queueDerivations({ bankId }),
  );
  if (options.json) {
    printMessage(QueueDerivationsResponseSchema, response);
  } else {
    print(`Queued ${counted(response.queuedCount, "job", "jobs")} in bank ${bankId}.`);
  }
}

function createListing(name: string): Command {
  return new Command(name)
    .argument("[bank]", "only this bank", parseName)
    .option("--limit <count>", "the most to list (default: 100)", parseCount)
    .option("--page-token <token>", "go on from an earlier listing");
}

/** `astrocyte derive`: watches and starts the LLM's background work. */
export function createDeriveCommand(): Command {
  const derive = new Command("derive").description("Watch and start the LLM's background work");
  for (const command of [
    createListing("list")
      .description("List the unfinished jobs, with why they failed or wait")
      .option("--failed", "only those that have used up their attempts")
      .action(list),
    new Command("retry")
      .description("Give failed jobs their attempts again")
      .argument("[bank]", "only this bank", parseName)
      .action(retry),
    new Command("queue")
      .description("Send a bank's existing memories to the LLM")
      .argument("<bank>")
      .action(queue),
    createListing("usage")
      .description("Report the LLM's calls and tokens by day, bank and purpose")
      .option("--days <count>", "how many days, ending today (default: 30)", parseCount)
      .action(usage),
  ]) {
    command.option("--json", "print the response as JSON");
    derive.addCommand(addConnectionOptions(command));
  }
  return derive;
}
