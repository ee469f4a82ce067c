import { setTimeout as delay } from "node:timers/promises";
import type { Service } from "../../app/start-service.js";
import type { Config } from "../../config/schema.js";
import { CommandError } from "../command-error.js";
import { whenStopped } from "./stop-signal.js";

/** Enough for an ordinary start to end. A longer one is a download, with no calls to drain. */
const START_WAIT_MS = 3000;
/** Time to close the stores and the embedder, after the calls have had their grace period. */
const CLOSE_MARGIN_MS = 5000;

/** Waits for the service to start. After a stop signal it waits briefly, then gives undefined. */
export function awaitStart<Started>(
  started: Promise<Started>,
  stop: AbortSignal,
): Promise<Started | undefined> {
  const abandoned = whenStopped(stop).then(() => delay(START_WAIT_MS, undefined));
  return Promise.race([started, abandoned]);
}

/** Drains and closes the service, and throws if that overruns. The caller then ends the process. */
export async function closeInTime(service: Pick<Service, "close">, config: Config): Promise<void> {
  const limitMs = config.deployment.shutdown_grace_seconds * 1000 + CLOSE_MARGIN_MS;
  const overrun = delay(limitMs).then(() => {
    throw new CommandError(`the service did not close within ${limitMs / 1000} seconds`);
  });
  await Promise.race([service.close(), overrun]);
}
