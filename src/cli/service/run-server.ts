import { checkApiKeyVariable } from "../../app/check-auth-mode.js";
import { type Flags, loadConfig } from "../../config/load-config.js";
import { describeError } from "../../errors/describe-error.js";
import { print } from "../output/terminal.js";
import { formatGreeting } from "./greeting.js";
import { launch } from "./launch.js";
import { awaitStart, closeInTime } from "./lifetime.js";
import { whenStopped } from "./stop-signal.js";

export interface ServeOptions extends Flags {
  readonly config?: string;
}

/** Serves until `stop` aborts, then drains. */
export async function runServer(options: ServeOptions, stop: AbortSignal): Promise<void> {
  const { config: file, ...overrides } = options;
  const { config, warnings } = loadConfig({ file, env: process.env, overrides });
  checkApiKeyVariable(config, process.env);
  const { logger, started } = launch(config, warnings);
  try {
    const service = await awaitStart(started, stop);
    if (service === undefined) {
      logger.info({ signal: stop.reason }, "stopped while starting");
      return;
    }
    if (!stop.aborted) {
      print(formatGreeting(service.url, config));
    }
    await whenStopped(stop);
    logger.info({ signal: stop.reason }, "shutting down");
    await closeInTime(service, config);
  } catch (error) {
    if (config.observability.log_format !== "json") {
      throw error;
    }
    logger.error(describeError(error));
    process.exitCode = 1;
  }
}
