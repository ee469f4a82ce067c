import { Command } from "commander";
import { AdminService } from "../../../gen/astrocyte/v1/admin_service_pb.js";
import {
  ListArchivedMemoriesResponseSchema,
  RestoreMemoriesResponseSchema,
  RunLifecycleResponseSchema,
} from "../../../gen/astrocyte/v1/lifecycle_pb.js";
import { addConnectionOptions, type ConnectionOptions, withServiceClient } from "../connection.js";
import { parseCount, parseName } from "../options/flag-values.js";
import { formatTable } from "../output/table.js";
import { print, printMessage, printNote, warnIfDegraded } from "../output/terminal.js";
import { counted, quoted } from "../output/wording.js";

interface LifecycleOptions extends ConnectionOptions {
  readonly dryRun?: boolean;
  readonly limit?: number;
  readonly pageToken?: string;
  readonly json?: boolean;
}

async function run(bankId: string | undefined, options: LifecycleOptions): Promise<void> {
  const { dryRun } = options;
  const response = await withServiceClient(AdminService, options, (admin) =>
    admin.runLifecycle({ bankId, dryRun }),
  );
  const { archivedCount, deletedCount, skippedCount } = response;
  if (options.json) {
    printMessage(RunLifecycleResponseSchema, response);
  } else if (dryRun) {
    print(`Would archive ${archivedCount}, delete ${deletedCount} and skip ${skippedCount}.`);
  } else {
    print(`Archived ${archivedCount}, deleted ${deletedCount} and skipped ${skippedCount}.`);
  }
}

async function archived(bankId: string, options: LifecycleOptions): Promise<void> {
  const response = await withServiceClient(AdminService, options, (admin) =>
    admin.listArchivedMemories({ bankId, pageSize: options.limit, pageToken: options.pageToken }),
  );
  if (options.json) {
    printMessage(ListArchivedMemoriesResponseSchema, response);
    return;
  }
  const rows = response.memories.map(({ memoryId, text }) => [memoryId, quoted(text)]);
  print(rows.length === 0 ? "Nothing is archived." : formatTable(["id", "text"], rows));
  if (response.nextPageToken !== "") {
    printNote(`For more, add --page-token=${response.nextPageToken}`);
  }
}

async function restore(
  bankId: string,
  memoryIds: string[],
  options: LifecycleOptions,
): Promise<void> {
  const response = await withServiceClient(AdminService, options, (admin) =>
    admin.restoreMemories({ bankId, memoryIds }),
  );
  if (options.json) {
    printMessage(RestoreMemoriesResponseSchema, response);
  } else {
    print(`Restored ${counted(response.restoredCount, "memory", "memories")} in bank ${bankId}.`);
  }
  warnIfDegraded(response.degraded, "these indexes catch up when they return");
}

/** `astrocyte lifecycle`: archives and erases by age, and restores. */
export function createLifecycleCommand(): Command {
  const lifecycle = new Command("lifecycle").description("Archive and erase by age, and restore");
  for (const command of [
    new Command("run")
      .description("Archive and erase what is due now; erasing cannot be undone")
      .argument("[bank]", "only this bank", parseName)
      .option("--dry-run", "count what would happen, and change nothing")
      .action(run),
    new Command("archived")
      .description("List a bank's archived memories")
      .argument("<bank>")
      .option("--limit <count>", "the most to list (default: 100)", parseCount)
      .option("--page-token <token>", "go on from an earlier listing")
      .action(archived),
    new Command("restore")
      .description("Bring archived memories back into recall")
      .argument("<bank>")
      .argument("<memory-id...>")
      .action(restore),
  ]) {
    command.option("--json", "print the response as JSON");
    lifecycle.addCommand(addConnectionOptions(command));
  }
  return lifecycle;
}
