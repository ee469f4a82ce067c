import { once } from "node:events";
import { createServer as createHttp1Server } from "node:http";
import { createServer as createHttp2Server } from "node:http2";
import { createServer, isIPv6, type Server, type Socket } from "node:net";
import { describeError } from "../errors/describe-error.js";
import { StartupError } from "../errors/startup-error.js";
import type { Logger } from "../telemetry/logger.js";
import { printableLine } from "../text/printable.js";
import { createCountdown } from "./countdown.js";
import type { HttpHandler, HttpRequest, HttpResponse } from "./http.js";
import { createPeers } from "./peer.js";
import { type HttpVersion, sniffProtocol } from "./sniff.js";
import type { TlsCredentials } from "./tls/credentials.js";
import type { JudgeCertificate } from "./tls/peer-certificate.js";
import { createTerminator } from "./tls/terminator.js";

/** Proxies open connections ahead of need, so allow as long as Node does for a request's headers. */
const SNIFF_TIMEOUT_MS = 60_000;
/** Longer than load balancers keep an idle connection, so they never reuse one as it closes. */
const IDLE_TIMEOUT_MS = 75_000;
/** Finds peers that vanished, since an idle HTTP/2 connection is otherwise kept for ever. */
const TCP_KEEPALIVE_MS = 60_000;
/** Past this, Node resets new streams. Its default of 10 is less than one large reply. */
const SESSION_MEMORY_MB = 256;
/** Time for the last bytes to arrive and the peer to close its end. */
const LINGER_MS = 500;

const LISTEN_PROBLEMS: Record<string, string> = {
  EADDRINUSE: "the port is in use. Stop what is using it, or choose another with --port",
  EACCES: "this user may not use the port. Choose one above 1023 with --port",
  EADDRNOTAVAIL: "this machine has no such address. Choose another with --host",
  ENOTFOUND: "the host name is not known. Choose another with --host",
  EAI_AGAIN: "the host name could not be looked up. Choose another with --host",
};

export interface ListenOptions {
  readonly host: string;
  readonly port: number;
  readonly tls: TlsCredentials | undefined;
  readonly handle: HttpHandler;
  readonly now: () => number;
  readonly logger: Logger;
}

export interface Listener {
  readonly url: string;
  /** Stops listening and closes every connection, whatever it is doing. */
  close(): Promise<void>;
}

function authority(host: string, port: number): string {
  return isIPv6(host) ? `[${host}]:${port}` : `${host}:${port}`;
}

/** Resolves to the port that was bound. */
async function bind(server: Server, host: string, port: number): Promise<number> {
  try {
    await once(server.listen(port, host), "listening");
  } catch (error) {
    const code = error instanceof Error && "code" in error ? String(error.code) : "";
    const problem = LISTEN_PROBLEMS[code] ?? describeError(error);
    throw new StartupError(printableLine(`Cannot listen on ${authority(host, port)}: ${problem}.`));
  }
  const address = server.address();
  return typeof address === "object" && address !== null ? address.port : port;
}

/** Serves HTTP/1.1 and HTTP/2 on one port. Throws a `StartupError` if it cannot bind. */
export async function listen(options: ListenOptions): Promise<Listener> {
  const { host, port, tls, logger } = options;
  const peers = createPeers(options.now);
  const handle = (request: HttpRequest, response: HttpResponse): void =>
    options.handle(request, response, peers.meet(request, response));
  const http1 = createHttp1Server({ keepAliveTimeout: IDLE_TIMEOUT_MS }, handle);
  const http2 = createHttp2Server({ maxSessionMemory: SESSION_MEMORY_MB }, handle);
  const sockets = new Set<Socket>();
  /** Those that carry HTTP. Under TLS they lie on top of the others. */
  const served = new Set<Socket>();
  const openSockets = createCountdown();

  function serve(socket: Socket, version: HttpVersion, judge?: JudgeCertificate): void {
    served.add(socket.once("close", () => served.delete(socket)));
    if (version === "h2") {
      http2.once("session", (session) => peers.remember(session, judge));
      http2.emit("connection", socket);
    } else {
      peers.remember(socket, judge);
      http1.emit("connection", socket);
      socket.resume();
    }
  }

  function accept(socket: Socket): void {
    sockets.add(socket);
    socket.once("close", () => sockets.delete(socket)).once("close", openSockets.add());
    socket.on("error", (error) => {
      logger.debug({ cause: describeError(error) }, "A connection failed");
    });
    if (terminator === undefined) {
      sniffProtocol(socket, SNIFF_TIMEOUT_MS, (version) => serve(socket, version));
    } else {
      terminator.accept(socket);
    }
  }

  const server = createServer(
    { noDelay: true, keepAlive: true, keepAliveInitialDelay: TCP_KEEPALIVE_MS },
    accept,
  );
  const boundPort = await bind(server, host, port);
  const terminator =
    tls &&
    createTerminator({
      credentials: tls,
      handshakeTimeoutMs: SNIFF_TIMEOUT_MS,
      onSecure: serve,
      logger,
    });
  server.on("error", (error) => {
    logger.error({ cause: describeError(error) }, "A connection could not be accepted");
  });
  // This server never listens itself, and checks its header and request timeouts only once told so.
  http1.emit("listening");

  return {
    url: `${tls ? "https" : "http"}://${authority(host, boundPort)}`,
    async close() {
      server.close();
      // No GOAWAY is sent: one that finds a connect-node client idle can crash that client.
      for (const socket of tls ? served : sockets) {
        socket.end();
      }
      await openSockets.reachesZeroWithin(LINGER_MS);
      for (const socket of sockets) {
        socket.destroy();
      }
      http1.close();
      await terminator?.close();
    },
  };
}
