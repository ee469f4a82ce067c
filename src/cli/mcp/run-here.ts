import { ErrorReason } from "../../../gen/astrocyte/v1/errors_pb.js";
import { LedgerHeldError } from "../../app/admin-ledger.js";
import { checkMcpPrincipal, serveMcpHere } from "../../app/mcp-stdio.js";
import { startOwnMemory } from "../../app/own-memory.js";
import type { RunningMemory } from "../../app/start-memory.js";
import { describeError } from "../../errors/describe-error.js";
import { ServiceError } from "../../errors/service-error.js";
import { StartupError } from "../../errors/startup-error.js";
import type { MemoryUseCases } from "../../memory/use-cases.js";
import { CommandError } from "../command-error.js";
import type { AdminOptions } from "../options/admin-options.js";
import { createTerminalContext } from "../service/launch.js";
import { awaitStart, closeInTime } from "../service/lifetime.js";
import { whenStopped } from "../service/stop-signal.js";
import { loadSettings } from "./load-settings.js";

const SHARING_ADVICE =
  "To share its memories, have `astrocyte serve` hold it, and start each client as `astrocyte mcp --url http://127.0.0.1:8080`, with that server's address. To keep others apart, use --data-dir.";

function refuseCredentials({ ca, cert, key, token, apiKey, onBehalfOf }: AdminOptions): void {
  if (ca || cert || key || token || apiKey || onBehalfOf !== undefined) {
    throw new CommandError(
      "credentials, as flags or in the environment, have no effect without --url. In this process the caller is mcp.principal.",
    );
  }
}

function addAdvice(error: unknown): never {
  throw error instanceof LedgerHeldError
    ? new StartupError(`${error.message} ${SHARING_ADVICE}`)
    : error;
}

/**
 * Serves from this process. A service that cannot start does not end it: many clients hide the log,
 * so each call tries again and tells the model why.
 */
export async function runHere(options: AdminOptions, stop: AbortSignal): Promise<void> {
  refuseCredentials(options);
  const { config, warnings } = loadSettings(options);
  checkMcpPrincipal(config);
  const { progress, ...context } = createTerminalContext(config, warnings);
  const { logger } = context;
  let hasFailed = false;

  function start(): Promise<RunningMemory> {
    hasFailed = false;
    const starting = startOwnMemory(config, context)
      .catch(addAdvice)
      .finally(() => progress.clear());
    starting.then(
      () => logger.info({ data_dir: config.data_dir }, "Serving MCP on standard input"),
      (error: unknown) => {
        hasFailed = true;
        logger.error(describeError(error));
      },
    );
    return starting;
  }

  let started = start();

  async function reachMemory(): Promise<MemoryUseCases> {
    started = hasFailed ? start() : started;
    try {
      return (await started).useCases;
    } catch (error) {
      throw error instanceof StartupError
        ? new ServiceError(ErrorReason.DEPENDENCY_UNAVAILABLE, error.message)
        : error;
    }
  }

  await serveMcpHere(config, { reachMemory, logger }, whenStopped(stop));
  const memory = await awaitStart(started, AbortSignal.abort()).catch(() => {
    // Its cause is in the log already.
    process.exitCode = 1;
  });
  if (memory) {
    await closeInTime(memory, config);
  }
}
