import { once } from "node:events";

/**
 * Takes over SIGINT and SIGTERM, and aborts on the first. Later ones are ignored, because one
 * Ctrl-C under `npm start` arrives twice: from the terminal, and forwarded by npm. So the caller
 * must bound the time that it takes to stop.
 */
export function listenForStop(): AbortSignal {
  const controller = new AbortController();
  for (const name of ["SIGINT", "SIGTERM"]) {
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
