import { once } from "node:events";
import { constants } from "node:os";

const STOP_SIGNALS = ["SIGINT", "SIGTERM"] as const;

/** A shell reports a process that a signal ended by this plus the signal's number. */
const SIGNALLED_EXIT_CODE = 128;

/**
 * Linux drops the signals that a container's first process has no handler for. This ends such a
 * process as any other would end, unless its command has taken the signals over.
 */
export function obeySignalsAsInit(): void {
  if (process.pid !== 1) {
    return;
  }
  for (const name of STOP_SIGNALS) {
    process.on(name, () => {
      if (process.listenerCount(name) === 1) {
        process.exit(SIGNALLED_EXIT_CODE + constants.signals[name]);
      }
    });
  }
}

/**
 * Takes over SIGINT and SIGTERM, and aborts on the first. Later ones are ignored, because one
 * Ctrl-C under `npm start` arrives twice: from the terminal, and forwarded by npm. So the caller
 * must bound the time that it takes to stop.
 */
export function listenForStop(): AbortSignal {
  const controller = new AbortController();
  for (const name of STOP_SIGNALS) {
    process.on(name, () => controller.abort(name));
  }
  return controller.signal;
}

/** Resolves once `signal` has aborted. */
export async function whenStopped(signal: AbortSignal): Promise<undefined> {
  if (!signal.aborted) {
    await once(signal, "abort");
  }
}
