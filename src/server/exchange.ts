import { type ContextValues, createContextKey, createContextValues } from "@connectrpc/connect";
import type { Arrival, HttpRequest } from "./http.js";
import type { WireFormat } from "./request/wire-format.js";

/** The HTTP side of a call, for interceptors and handlers. */
export interface Exchange extends Arrival {
  /** With its body still unread. */
  readonly request: HttpRequest;
  readonly format: WireFormat;
  /** Aborts once the reply has been sent, or the caller has gone. */
  readonly closed: AbortSignal;
}

const EXCHANGE = createContextKey<Exchange | undefined>(undefined);

/** Context values that carry an exchange through Connect. */
export function carryExchange(exchange: Exchange): ContextValues {
  return createContextValues().set(EXCHANGE, exchange);
}

/** The exchange that a call belongs to. */
export function exchangeOf(values: ContextValues): Exchange {
  const exchange = values.get(EXCHANGE);
  if (exchange === undefined) {
    throw new Error("The call did not come through the RPC route");
  }
  return exchange;
}
