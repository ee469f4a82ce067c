import { QdrantClient } from "@qdrant/js-client-rest";
import type { Outbound } from "../../spi/outbound.js";
import { loadClientTls } from "./client-tls.js";
import { toSafeError } from "./failure.js";
import type { QdrantOptions } from "./options.js";

type Api = ReturnType<QdrantClient["api"]>;

interface Reply<Result> {
  /** Whatever else answers at the address may send any JSON. */
  readonly data: { result?: Result } | null;
}

/** Makes one call of the generated API, which must be given `init`. */
type Call<Result> = (api: Api, init: RequestInit) => Promise<Reply<Result>>;

export interface Connection {
  /** Makes one attempt and unwraps its result. Errors are safe to log. */
  send<Result>(signal: AbortSignal, call: Call<Result>): Promise<Result>;
  /** Pending calls reject. */
  close(): Promise<void>;
}

function createApi(options: QdrantOptions): Api {
  const url = new URL(options.url);
  const client = new QdrantClient({
    // Left to itself, the client drops a URL's path and reads a missing port as 6333.
    url: url.origin,
    prefix: url.pathname.replace(/\/+$/, ""),
    port: null,
    // Its `apiKey` option writes a warning to the console, past the logger.
    headers: { "api-key": options.api_key },
    // With any finite timeout, it replaces the caller's signal by its own.
    timeout: Number.POSITIVE_INFINITY,
    checkCompatibility: false,
  });
  // Only the generated methods take a signal and a dispatcher.
  return client.api();
}

/** Creates the way to a server, and contacts nothing. */
export function createConnection(options: QdrantOptions, outbound: Outbound): Connection {
  const api = createApi(options);
  const server = `Qdrant at ${options.url}`;
  const http = outbound.createClient(options.tls && loadClientTls(options.tls));

  async function attempt<Result>(signal: AbortSignal, call: Call<Result>): Promise<Reply<Result>> {
    signal.throwIfAborted();
    // Fetch leaves its listener on a signal until garbage collection, so it gets one of its own.
    const request = new AbortController();
    const abort = (): void => request.abort();
    signal.addEventListener("abort", abort);
    try {
      // A redirect would carry the key to an address that the configuration does not name.
      return await call(api, { ...http.requestInit, signal: request.signal, redirect: "manual" });
    } catch (error) {
      signal.throwIfAborted();
      throw toSafeError(error, server);
    } finally {
      signal.removeEventListener("abort", abort);
    }
  }

  async function send<Result>(signal: AbortSignal, call: Call<Result>): Promise<Result> {
    const reply = await attempt(signal, call);
    const result = reply.data?.result;
    if (result === undefined || result === null) {
      throw new Error(`${server} sent a reply that is not Qdrant's: check url`);
    }
    return result;
  }

  return { send, close: () => http.close() };
}
