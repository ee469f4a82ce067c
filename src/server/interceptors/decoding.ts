import type { Interceptor } from "@connectrpc/connect";
import { createAsyncIterable } from "@connectrpc/connect/protocol";
import { exchangeOf } from "../exchange.js";
import { readMessages, readOnlyMessage } from "../request/read-messages.js";
import { noteBank } from "../request-report.js";
import { untilAborted } from "./until-aborted.js";

/**
 * Reads the request's body, in place of the empty message that Connect was given. Connect would
 * decode ahead of all interceptors, report bad bytes as `internal`, and drop a time's offset.
 */
export const decodingInterceptor: Interceptor = (next) => async (call) => {
  const { request, format, notes } = exchangeOf(call.contextValues);
  const schema = call.method.input;
  if (call.stream && call.method.methodKind !== "server_streaming") {
    return next({ ...call, message: readMessages(request, format, schema) });
  }
  // Once the reply is sent, Node no longer tells a stalled read that its connection has closed.
  const message = await untilAborted(readOnlyMessage(request, format, schema), call.signal);
  noteBank(notes, message);
  return call.stream
    ? next({ ...call, message: createAsyncIterable([message]) })
    : next({ ...call, message });
};
