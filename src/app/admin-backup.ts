import type { BackupResponse } from "../../gen/astrocyte/v1/archives_pb.js";
import { NOT_EMBEDDED, toBackupMessages } from "../admin/archives/backup.js";
import type { Config } from "../config/schema.js";
import { StartupError } from "../errors/startup-error.js";
import { copyStoppedLedger } from "../ledger/sqlite/copy-database.js";
import { inspectUnheldLedger } from "./admin-ledger.js";
import { chooseLedger } from "./open-ledger.js";

/** A backup with no server. Throws a `LedgerHeldError` at once if one is running. */
export function backUpHere(config: Config, signal: AbortSignal): AsyncIterable<BackupResponse> {
  const choice = chooseLedger(config);
  if (!("path" in choice)) {
    throw new StartupError(NOT_EMBEDDED);
  }
  inspectUnheldLedger(choice.path);
  return toBackupMessages(copyStoppedLedger(choice.path, signal));
}
