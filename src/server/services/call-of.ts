import type { HandlerContext } from "@connectrpc/connect";
import type { Call } from "../../memory/use-cases.js";
import { exchangeOf } from "../exchange.js";

/** What the use cases are told of an RPC. */
export function callOf(context: HandlerContext): Call {
  return { requestId: exchangeOf(context.values).requestId, signal: context.signal };
}
