import { setMaxListeners } from "node:events";
import { Agent, type Dispatcher } from "undici";
import type { ClientTls } from "../spi/outbound.js";
import {
  type Connector,
  createDirectConnector,
  createProxyConnector,
  createTunnelConnector,
  PROXY_AUTHENTICATION_REQUIRED,
  proxyRefusal,
} from "./connectors.js";
import type { ProxyAddress } from "./proxy-address.js";
import type { RoutePlan } from "./route-plan.js";

type Handler = Dispatcher.DispatchHandler;

/** One request, or one step of a chain of redirects. Header names are in lower case. */
export type Hop = Dispatcher.DispatchOptions & { readonly headers: Record<string, string> };

/** One client's connections under one plan. */
export interface Connections {
  readonly plan: RoutePlan;
  send(url: URL, hop: Hop, handler: Handler): void;
  /** Lets pending requests end. */
  drain(): Promise<void>;
  destroy(): Promise<void>;
}

/** Fetch turns a 407 into an error that gives no reason. */
function explainRefusal(handler: Handler, proxy: ProxyAddress): Handler {
  return {
    onRequestStart: (...event) => handler.onRequestStart?.(...event),
    onResponseStart(controller, status, ...rest) {
      if (status === PROXY_AUTHENTICATION_REQUIRED) {
        controller.abort(proxyRefusal(proxy, status));
      } else {
        handler.onResponseStart?.(controller, status, ...rest);
      }
    },
    onResponseData: (...event) => handler.onResponseData?.(...event),
    onResponseEnd: (...event) => handler.onResponseEnd?.(...event),
    onResponseError: (...event) => handler.onResponseError?.(...event),
  };
}

export function createConnections(plan: RoutePlan, tls: ClientTls | undefined): Connections {
  const lifetime = new AbortController();
  const { signal } = lifetime;
  setMaxListeners(0, signal);
  const toServer = createDirectConnector(() => plan.createTlsContext(tls));
  const toAnyProxy = createDirectConnector(() => plan.createTlsContext());
  const agents = new Map<string, Agent>();

  function agentFor(route: string, connect: Connector): Agent {
    // By default undici gives up after 300 s of silence, whatever the caller's own limit.
    const agent = agents.get(route) ?? new Agent({ connect, headersTimeout: 0, bodyTimeout: 0 });
    agents.set(route, agent);
    return agent;
  }

  return {
    plan,

    send(url, hop, handler) {
      const proxy = plan.proxyFor(url);
      if (proxy === undefined) {
        agentFor("direct", toServer).dispatch(hop, handler);
        return;
      }
      const toProxy = createProxyConnector(proxy, toAnyProxy);
      if (url.protocol === "https:") {
        const connect = createTunnelConnector({ proxy, toProxy, toServer, signal });
        agentFor("tunnel", connect).dispatch(hop, handler);
        return;
      }
      // Proxies commonly allow CONNECT only to port 443, so plain HTTP is handed over whole.
      const headers = { ...hop.headers, ...proxy.headers, host: url.host };
      const forwarded = { ...hop, origin: proxy.origin, path: url.origin + hop.path, headers };
      agentFor("forward", toProxy).dispatch(forwarded, explainRefusal(handler, proxy));
    },

    async drain() {
      await Promise.allSettled([...agents.values()].map((agent) => agent.close()));
    },

    async destroy() {
      lifetime.abort();
      await Promise.all([...agents.values()].map((agent) => agent.destroy()));
    },
  };
}
