import { Socket } from "node:net";
import type { SecureContext } from "node:tls";
import { buildConnector, Client } from "undici";
import { portOf } from "./host-list.js";
import { OutboundError } from "./outbound-error.js";
import type { ProxyAddress } from "./proxy-address.js";

export type Connector = buildConnector.connector;

/** A proxy answers CONNECT once it has reached the server, which may take it a few attempts. */
const TUNNEL_LIMIT_MS = 30_000;

export const PROXY_AUTHENTICATION_REQUIRED = 407;

/** Only the status is kept: a proxy's own words may quote the credentials. */
export function proxyRefusal(proxy: ProxyAddress, status: number): OutboundError {
  const advice = status === PROXY_AUTHENTICATION_REQUIRED ? ": check its credentials" : "";
  const message = `the proxy ${proxy.origin} answered ${status}${advice}`;
  return new OutboundError(`PROXY_ANSWERED_${status}`, message);
}

function proxyFailure(proxy: ProxyAddress, cause: unknown): OutboundError {
  const message = `the proxy ${proxy.origin} could not be reached`;
  return cause instanceof OutboundError
    ? cause
    : new OutboundError("PROXY_UNREACHABLE", message, { cause });
}

/** Connects to whatever it is asked for. The TLS context is made when first needed. */
export function createDirectConnector(createContext: () => SecureContext): Connector {
  const plain = buildConnector({});
  let secure: Connector | undefined;
  return (options, callback) => {
    if (options.protocol !== "https:") {
      plain(options, callback);
      return;
    }
    try {
      secure ??= buildConnector({ secureContext: createContext() });
      secure(options, callback);
    } catch (error) {
      options.httpSocket?.destroy();
      callback(error instanceof Error ? error : new Error(String(error)), null);
    }
  };
}

/** Connects to a proxy itself, and says so when that fails. */
export function createProxyConnector(proxy: ProxyAddress, connect: Connector): Connector {
  return (options, callback) => {
    // Undici takes the name to verify from the Host header, which here is the server's.
    connect({ ...options, servername: undefined }, (...[error, socket]) =>
      error === null ? callback(null, socket) : callback(proxyFailure(proxy, error), null),
    );
  };
}

export interface TunnelOptions {
  readonly proxy: ProxyAddress;
  readonly toProxy: Connector;
  /** Does the server's TLS handshake inside the tunnel. */
  readonly toServer: Connector;
  /** Gives up on tunnels that are still being made. */
  readonly signal: AbortSignal;
}

async function openTunnel({ proxy, toProxy, signal }: TunnelOptions, server: URL): Promise<Socket> {
  const authority = `${server.hostname}:${portOf(server)}`;
  const client = new Client(proxy.origin, { connect: toProxy, headersTimeout: TUNNEL_LIMIT_MS });
  try {
    const headers = { ...proxy.headers, host: authority };
    const { socket, statusCode } = await client.connect({ path: authority, headers, signal });
    if (statusCode !== 200 || !(socket instanceof Socket)) {
      socket.on("error", () => {}).destroy();
      throw proxyRefusal(proxy, statusCode);
    }
    return socket;
  } finally {
    void client.destroy();
  }
}

/**
 * Reaches HTTPS servers by CONNECT. Undici's `ProxyAgent` reports a refusal as an abort, and a
 * proxy that is down as if the server were.
 */
export function createTunnelConnector(tunnel: TunnelOptions): Connector {
  return (options, callback) => {
    openTunnel(tunnel, new URL(`https://${options.host}`)).then(
      (httpSocket) => tunnel.toServer({ ...options, httpSocket }, callback),
      (error: unknown) => callback(proxyFailure(tunnel.proxy, error), null),
    );
  };
}
