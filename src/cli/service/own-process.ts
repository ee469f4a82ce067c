import { randomUUID } from "node:crypto";
import type {
  DependencyCheck,
  DiagnoseRequest,
  ReindexRequest,
  ReindexResponse,
} from "../../../gen/astrocyte/v1/admin_service_pb.js";
import type { BackupResponse } from "../../../gen/astrocyte/v1/archives_pb.js";
import { backUpHere } from "../../app/admin-backup.js";
import { diagnoseHere, toConfigurationProblem } from "../../app/admin-doctor.js";
import { LedgerHeldError } from "../../app/admin-ledger.js";
import { withOwnService } from "../../app/admin-reindex.js";
import { type LoadedConfig, loadConfig } from "../../config/load-config.js";
import type { Config } from "../../config/schema.js";
import { describeError } from "../../errors/describe-error.js";
import { ServiceError } from "../../errors/service-error.js";
import type { Call } from "../../memory/use-cases.js";
import { systemAuthor } from "../../spi/caller.js";
import { CommandError } from "../command-error.js";
import type { AdminOptions } from "../options/admin-options.js";
import { printNote } from "../output/terminal.js";
import { createTerminalContext, withQuietLog } from "./launch.js";
import { localUrl } from "./local-url.js";
import { listenForStop } from "./stop-signal.js";

function load({ config: file, dataDir }: AdminOptions): LoadedConfig {
  return loadConfig({ file, env: process.env, overrides: { dataDir } });
}

/** The address of the server that holds the ledger. Any other error is thrown on. */
function findHolder(error: unknown, { deployment, tls }: Config): string {
  if (!(error instanceof LedgerHeldError)) {
    throw error instanceof ServiceError ? new CommandError(describeError(error)) : error;
  }
  if (deployment.port === 0) {
    throw new CommandError(`${error.message} If that is a server, name it with --url.`);
  }
  const url = localUrl({ deployment, tls });
  printNote(`${error.message} Calling the server at the configured address, ${url}.`);
  return url;
}

function callUntil(signal: AbortSignal): Call {
  return { ...systemAuthor("cli"), requestId: randomUUID(), signal };
}

/** Diagnoses from this process, or through `callServer` if a server holds the ledger. */
export async function diagnoseInProcess(
  options: AdminOptions,
  request: DiagnoseRequest,
  callServer: (url: string) => Promise<DependencyCheck[]>,
): Promise<DependencyCheck[]> {
  let loaded: LoadedConfig;
  try {
    loaded = load(options);
  } catch (error) {
    return [toConfigurationProblem(error)];
  }
  const { progress, ...context } = createTerminalContext(
    withQuietLog(loaded.config),
    loaded.warnings,
  );
  return diagnoseHere(loaded.config, context, request, callUntil(new AbortController().signal))
    .finally(() => progress.clear())
    .catch((error) => callServer(findHolder(error, loaded.config)));
}

export interface ReindexHandlers {
  readonly follow: (reports: AsyncIterable<ReindexResponse>) => Promise<void>;
  readonly callServer: (url: string) => Promise<void>;
}

/** Reindexes from this process, or through `callServer` if a server holds the ledger. */
export async function reindexInProcess(
  options: AdminOptions,
  request: ReindexRequest,
  { follow, callServer }: ReindexHandlers,
): Promise<void> {
  const { config, warnings } = load(options);
  const { progress, ...context } = createTerminalContext(withQuietLog(config), warnings);
  await withOwnService(config, context, async (admin) => {
    progress.clear();
    // Until now a signal just ends the process. From here on it first hands back leased tasks.
    const stop = listenForStop();
    await follow(admin.reindex(request, callUntil(stop))).catch((error) => {
      throw stop.aborted ? new CommandError("interrupted; run it again to finish") : error;
    });
  }).catch((error) => callServer(findHolder(error, config)));
}

export interface BackupHandlers {
  readonly save: (messages: AsyncIterable<BackupResponse>) => Promise<void>;
  readonly callServer: (url: string) => Promise<void>;
}

/** Backs up from this process, or through `callServer` if a server holds the ledger. */
export async function backUpInProcess(
  options: AdminOptions,
  signal: AbortSignal,
  { save, callServer }: BackupHandlers,
): Promise<void> {
  const { config } = load(options);
  try {
    await save(backUpHere(config, signal));
  } catch (error) {
    await callServer(findHolder(error, config));
  }
}
