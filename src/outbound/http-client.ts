import { Dispatcher } from "undici";
import { z } from "zod";
import type { ClientTls, HttpClient } from "../spi/outbound.js";
import { currentTracer } from "../telemetry/tracing.js";
import { type Connections, createConnections } from "./connections.js";
import { OutboundError } from "./outbound-error.js";
import type { RoutePlan } from "./route-plan.js";

/** The form in which fetch hands headers to a dispatcher. */
const headersSchema = z.record(z.string(), z.string());

function inLowerCase(headers: unknown): Record<string, string> {
  const entries = Object.entries(headersSchema.parse(headers));
  return Object.fromEntries(entries.map(([name, value]) => [name.toLowerCase(), value]));
}

/**
 * Creates a client that follows the current plan. It works beneath fetch, where each step of a
 * redirect is routed afresh, so that gateway headers never travel with one.
 */
export function createHttpClient(
  currentPlan: () => Promise<RoutePlan>,
  tls?: ClientTls,
): HttpClient {
  const open = new Set<Connections>();
  let latest: Connections | undefined;
  let isClosed = false;

  async function connect(): Promise<Connections> {
    const plan = await currentPlan();
    if (isClosed) {
      throw new OutboundError("CLIENT_CLOSED", "the HTTP client is closed");
    }
    if (latest?.plan !== plan) {
      const earlier = latest;
      void earlier?.drain().then(() => open.delete(earlier));
      latest = createConnections(plan, tls);
      open.add(latest);
    }
    return latest;
  }

  /** Node's types describe the one undici that they were written for, hence `object`. */
  function createInit(mayGetHeaders: (url: URL) => boolean): object {
    const dispatcher = new Dispatcher().compose(() => (hop, handler) => {
      const trace = currentTracer()?.headers();
      connect()
        .then((connections) => {
          const url = new URL(hop.origin ?? "");
          const added = mayGetHeaders(url) ? connections.plan.headersFor(url) : {};
          const headers = { ...inLowerCase(hop.headers), ...trace, ...added };
          connections.send(url, { ...hop, headers }, handler);
        })
        .catch((error: Error) => handler.onResponseError?.(notStarted(error), error));
      return true;
    });
    return { dispatcher };
  }

  const requestInit = createInit(() => true);
  // What began over TLS must not be redirected into sending the headers in the clear.
  const secureInit = createInit((url) => url.protocol === "https:");

  return {
    requestInit,
    fetch(input, init) {
      const isSecure = /^https:/i.test(input instanceof Request ? input.url : String(input));
      return fetch(input, { ...init, ...(isSecure ? secureInit : requestInit) });
    },
    async close() {
      isClosed = true;
      await Promise.all([...open].map((connections) => connections.destroy()));
    },
  };
}

/** The controller of a request that failed before it had a connection. */
function notStarted(reason: Error): Dispatcher.DispatchController {
  return { aborted: true, paused: false, reason, abort() {}, pause() {}, resume() {} };
}
