import { createHash } from "node:crypto";
import { existsSync } from "node:fs";
import { Command } from "commander";
import { AdminService } from "../../../gen/astrocyte/v1/admin_service_pb.js";
import type { BackupResponse } from "../../../gen/astrocyte/v1/archives_pb.js";
import { nameOf, STANDARD_OUTPUT, type Write, writeTo } from "../archives/destination.js";
import { CommandError } from "../command-error.js";
import { withServiceClient } from "../connection.js";
import { type AdminOptions, addAdminOptions } from "../options/admin-options.js";
import { parseName } from "../options/flag-values.js";
import { createProgress } from "../output/progress.js";
import { printNote } from "../output/terminal.js";
import { listenForStop } from "../service/stop-signal.js";

interface BackupOptions extends AdminOptions {
  readonly force?: boolean;
}

function formatSize(bytes: number): string {
  return `${(bytes / 1e6).toFixed(1)} MB`;
}

/** Writes a backup's bytes, checks that they are all there, and returns how many they are. */
async function receive(messages: AsyncIterable<BackupResponse>, write: Write): Promise<number> {
  const progress = createProgress({ formatAmount: formatSize });
  const hash = createHash("sha256");
  let expected = "";
  let size = 0;
  try {
    for await (const { data, totalBytes, sha256 } of messages) {
      await write(data);
      hash.update(data);
      size += data.length;
      expected = sha256;
      progress.update("Copying", size, Number(totalBytes));
    }
  } finally {
    progress.clear();
  }
  if (hash.digest("hex") !== expected) {
    throw new CommandError("the copy arrived incomplete or damaged");
  }
  return size;
}

function checkDestination(path: string): void {
  if (path === STANDARD_OUTPUT && process.stdout.isTTY) {
    throw new CommandError("a backup is not text. Name a file, or redirect the output.");
  }
  // SQLite would replay that log into the new file, and a server may be writing to the old one.
  if (existsSync(`${path}-wal`)) {
    throw new CommandError(`${nameOf(path)} has a -wal file beside it, so it may be in use`);
  }
}

async function backup(path: string, options: BackupOptions): Promise<void> {
  checkDestination(path);
  const signal = path === STANDARD_OUTPUT ? new AbortController().signal : listenForStop();
  let size = 0;
  await writeTo({ path, force: options.force, signal }, async (write) => {
    const save = async (messages: AsyncIterable<BackupResponse>): Promise<void> => {
      size = await receive(messages, write);
    };
    const callServer = (url: string): Promise<void> =>
      withServiceClient(AdminService, { ...options, url }, (admin) =>
        save(admin.backup({}, { signal })),
      );
    if (options.url !== undefined) {
      return callServer(options.url);
    }
    const { backUpInProcess } = await import("../service/own-process.js");
    return backUpInProcess(options, signal, { save, callServer });
  });
  printNote(`Backed up ${formatSize(size)} to ${nameOf(path)}.`);
}

/** `astrocyte backup`: copies the embedded ledger, whether or not a server is using it. */
export function createBackupCommand(): Command {
  const command = new Command("backup")
    .description("Make a consistent copy of the embedded store, running or stopped")
    .argument("<file>", "such as astrocyte-backup.db, or - for stdout", parseName)
    .option("--force", "replace the file if it exists")
    .action(backup);
  return addAdminOptions(command);
}
