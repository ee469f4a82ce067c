import type { HandlerContext } from "@connectrpc/connect";
import type { Call } from "../../memory/use-cases.js";
import { exchangeOf } from "../exchange.js";
import { callerOf } from "../interceptors/admitting.js";

/** What the use cases are told of an RPC. */
export function callOf(context: HandlerContext): Call {
  const { values, signal } = context;
  const { requestId, traceId } = exchangeOf(values);
  return { caller: callerOf(values), requestId, traceId, signal };
}
