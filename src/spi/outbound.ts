/** A way to make HTTP requests, through the proxy and with the trust that the operator has set. */
export interface HttpClient {
  /** Once connected it sets no time limit, so every call needs a `signal` that does. */
  readonly fetch: typeof fetch;
  /** For a library that calls the global `fetch` itself: spread this into each call's options. */
  readonly requestInit: object;
  /** Pending requests reject. */
  close(): Promise<void>;
}

/** One client's own TLS settings, as PEM. They apply to its server, and never to a proxy. */
export interface ClientTls {
  /** The only authorities to trust. */
  readonly ca?: Buffer | undefined;
  readonly cert?: Buffer | undefined;
  readonly key?: Buffer | undefined;
}

/** The source of every outbound HTTP client, and itself the one that most callers share. */
export interface Outbound extends HttpClient {
  /** A client with connections of its own, which its caller closes. */
  createClient(tls?: ClientTls): HttpClient;
}

/** How requests leave the process. What is empty falls back on the environment. All is secret. */
export interface TransportSettings {
  readonly proxyUrl: string;
  readonly noProxy: readonly string[];
  readonly proxyHeaders: Readonly<Record<string, string>>;
  readonly caPem: string;
  /** Added to the requests for `headerHosts`. */
  readonly headers: Readonly<Record<string, string>>;
  readonly headerHosts: readonly string[];
}

export interface TransportLease {
  readonly settings: TransportSettings;
  /** When to ask again. Absent leaves that to the host. */
  readonly refreshAfterMs?: number | undefined;
}

/** Says how requests leave, as a credential gateway's agent would. The host checks its answers. */
export interface TransportProvider {
  /** Makes one attempt, within a time limit of its own. Its errors are safe to log. */
  getTransport(signal: AbortSignal): Promise<TransportLease>;
}
