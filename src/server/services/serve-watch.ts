import type { HandlerContext } from "@connectrpc/connect";
import type { Call } from "../../memory/use-cases.js";
import { shuttingDown } from "../drain.js";
import { admissionOf } from "../interceptors/admitting.js";
import { callOf } from "./call-of.js";

/**
 * Serves a stream that has no end of its own. It ends as soon as a shutdown begins, and when its
 * credentials no longer hold. The use case must limit the number of such streams.
 */
export async function* serveWatch<Response>(
  context: HandlerContext,
  draining: AbortSignal,
  watch: (call: Call) => AsyncIterable<Response>,
): AsyncGenerator<Response> {
  const { leave, reauthenticate } = admissionOf(context.values);
  const drained = new AbortController();
  const onDrain = (): void => drained.abort(shuttingDown());
  draining.addEventListener("abort", onDrain, { signal: context.signal });
  if (draining.aborted) {
    onDrain();
  }
  const signal = AbortSignal.any([context.signal, drained.signal]);
  for await (const response of watch({ ...callOf(context), signal })) {
    // Idle watchers must not cause other calls to be shed.
    leave();
    await reauthenticate();
    yield response;
  }
}
