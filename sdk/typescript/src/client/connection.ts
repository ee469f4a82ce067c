import type { ClientHttp2Stream, Http2Session } from "node:http2";
import { isIP } from "node:net";
import { connect, createSecureContext, type SecureContext, type TLSSocket } from "node:tls";
import type { Transport } from "@connectrpc/connect";
import { createGrpcTransport, Http2SessionManager } from "@connectrpc/connect-node";
import { socketHost } from "../host.js";
import { checkKeys } from "../options.js";
import { readPem } from "../pem.js";

/** The server reads no more. */
const MAX_REQUEST_BYTES = 10 * 1024 * 1024;

/** Well above a full page of memories or a recall of a thousand hits. */
const MAX_REPLY_BYTES = 64 * 1024 * 1024;

/** A connection that has been quiet for this long is checked before use. gRPC proxies allow it. */
const PING_INTERVAL_MS = 300_000;

const HTTPS_PORT = 443;

/** Paths of PEM files. They are read for each new connection, so a renewed certificate is used. */
export interface TlsOptions {
  /** By default, Node's own CAs. */
  readonly caFile?: string;
  readonly certFile?: string;
  readonly keyFile?: string;
  /** The name that the server's certificate must have. By default, the address's host. */
  readonly serverName?: string;
}

export interface Connection {
  readonly url: URL;
  readonly transport: Transport;
  close(): void;
}

/**
 * Connect stops listening to a session that it replaces. If that one still has an error to report,
 * as it does just after a GOAWAY, the error would end the process. Its calls fail by themselves.
 */
class SessionManager extends Http2SessionManager {
  readonly #guarded = new WeakSet<Http2Session>();

  override async request(
    ...parameters: Parameters<Http2SessionManager["request"]>
  ): Promise<ClientHttp2Stream> {
    const stream = await super.request(...parameters);
    if (stream.session !== undefined && !this.#guarded.has(stream.session)) {
      this.#guarded.add(stream.session.on("error", () => {}));
    }
    return stream;
  }
}

function parseAddress(address: string, hasTls: boolean): URL {
  const scheme = hasTls ? "https" : "http";
  const text = String(address).includes("://") ? address : `${scheme}://${address}`;
  const url = typeof address === "string" && URL.canParse(text) ? new URL(text) : undefined;
  if (url === undefined || !/^https?:$/.test(url.protocol) || url.href !== `${url.origin}/`) {
    throw new TypeError("address must be host:port, or an http or https URL with no path");
  }
  if (hasTls && url.protocol === "http:") {
    throw new TypeError("tls is set, but the address starts with http://");
  }
  return url;
}

function readContext({ caFile, certFile, keyFile }: TlsOptions): SecureContext {
  if ((certFile === undefined) !== (keyFile === undefined)) {
    throw new TypeError("tls.certFile and tls.keyFile go together");
  }
  return createSecureContext({
    ca: readPem("caFile", caFile),
    cert: readPem("certFile", certFile),
    key: readPem("keyFile", keyFile),
  });
}

function connectSecurely(url: URL, tls: TlsOptions): TLSSocket {
  const host = socketHost(url);
  return connect({
    host,
    port: Number(url.port) || HTTPS_PORT,
    servername: tls.serverName ?? (isIP(host) ? undefined : host),
    secureContext: readContext(tls),
    ALPNProtocols: ["h2"],
  });
}

/** Checks the address and the files. The connection itself is made by the first call. */
export function createConnection(address: string, tls: TlsOptions | undefined): Connection {
  const url = parseAddress(address, tls !== undefined);
  if (tls !== undefined) {
    checkKeys("tls", tls, ["caFile", "certFile", "keyFile", "serverName"]);
    readContext(tls);
  }
  const sessionManager = new SessionManager(
    url,
    { pingIntervalMs: PING_INTERVAL_MS },
    tls && { createConnection: () => connectSecurely(url, tls) },
  );
  const transport = createGrpcTransport({
    baseUrl: url.origin,
    sessionManager,
    writeMaxBytes: MAX_REQUEST_BYTES,
    readMaxBytes: MAX_REPLY_BYTES,
  });
  return { url, transport, close: () => sessionManager.abort() };
}
