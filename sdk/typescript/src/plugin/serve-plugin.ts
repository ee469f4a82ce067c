import { EventEmitter, once } from "node:events";
import {
  createSecureServer,
  createServer,
  type Http2SecureServer,
  type Http2Server,
  type Http2ServerRequest,
  type Http2ServerResponse,
} from "node:http2";
import type { Socket } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import { Code } from "@connectrpc/connect";
import { connectNodeAdapter } from "@connectrpc/connect-node";
import { checkKeys } from "../options.js";
import { readPem } from "../pem.js";
import type { Plugin } from "./define-plugin.js";
import { listen } from "./listen.js";

/** Within the 30 seconds that Kubernetes allows by default. */
const DEFAULT_GRACE_MS = 20_000;

/** How long a peer has to read its last replies and hang up. */
const HANG_UP_MS = 1000;

const SIGNALS = ["SIGTERM", "SIGINT"];

/** Paths of PEM files. */
export interface ServerTlsOptions {
  readonly certFile: string;
  readonly keyFile: string;
  /** Turns on mTLS: a caller needs a certificate from this CA. */
  readonly clientCaFile?: string;
}

export interface ServeOptions {
  /** `host:port` or `unix:PATH`. Port 0 takes a free one. */
  readonly address: string;
  readonly tls?: ServerTlsOptions;
  /** How long a stop waits for running calls. Default 20 seconds. */
  readonly graceMs?: number;
  /** Whether SIGTERM and SIGINT stop the server. Default true. A second signal ends the process. */
  readonly handleSignals?: boolean;
}

export interface PluginServer {
  /** As the host's configuration takes it. */
  readonly address: string;
  /** Refuses new calls, waits for the running ones, then closes the plugin. Safe to call again. */
  stop(): Promise<void>;
}

function createHttp2Server(tls: ServerTlsOptions | undefined): Http2Server | Http2SecureServer {
  if (tls === undefined) {
    return createServer();
  }
  checkKeys("tls", tls, ["certFile", "keyFile", "clientCaFile"]);
  if (tls.certFile === undefined || tls.keyFile === undefined) {
    throw new TypeError("tls needs certFile and keyFile");
  }
  return createSecureServer({
    cert: readPem("certFile", tls.certFile),
    key: readPem("keyFile", tls.keyFile),
    ca: readPem("clientCaFile", tls.clientCaFile),
    requestCert: tls.clientCaFile !== undefined,
  });
}

function refuse(request: Http2ServerRequest, response: Http2ServerResponse): void {
  const headers = {
    "content-type": "application/grpc",
    "grpc-status": Code.Unavailable,
    "grpc-message": "the plugin is stopping",
  };
  response.stream.respond(headers, { endStream: true });
  request.resume();
}

/** Things that are open until their `close` event. */
function createOpenSet<Item extends EventEmitter>() {
  const items = new Set<Item>();
  const events = new EventEmitter();
  return {
    items,
    add(item: Item): void {
      items.add(item);
      item.once("close", () => {
        items.delete(item);
        if (items.size === 0) {
          events.emit("empty");
        }
      });
    },
    async waitUntilEmpty(timeoutMs: number): Promise<void> {
      if (items.size > 0) {
        await Promise.race([once(events, "empty"), sleep(timeoutMs, undefined, { ref: false })]);
      }
    },
  };
}

/** Serves a plugin over gRPC. Resolves once it is listening. */
export async function servePlugin(plugin: Plugin, options: ServeOptions): Promise<PluginServer> {
  checkKeys("servePlugin", options, ["address", "tls", "graceMs", "handleSignals"]);
  const { graceMs = DEFAULT_GRACE_MS, handleSignals = true } = options;
  const handle = connectNodeAdapter({
    routes: (router) => plugin.routes(router),
    // A web page can send the Connect protocol's requests. It cannot send gRPC.
    connect: false,
    grpcWeb: false,
    acceptCompression: [],
  });
  const sockets = createOpenSet<Socket>();
  const calls = createOpenSet<EventEmitter>();
  let stopping: Promise<void> | undefined;

  const server = createHttp2Server(options.tls);
  server.on(options.tls === undefined ? "connection" : "secureConnection", sockets.add);
  server.on("request", (request, response) => {
    if (stopping === undefined) {
      calls.add(response.stream);
      handle(request, response);
    } else {
      refuse(request, response);
    }
  });
  const address = await listen(server, String(options.address));

  async function shutDown(): Promise<void> {
    for (const signal of SIGNALS) {
      process.off(signal, stop);
    }
    await calls.waitUntilEmpty(graceMs);
    server.close();
    // With no GOAWAY, which can crash an idle connect-node client.
    for (const socket of sockets.items) {
      socket.end();
    }
    await sockets.waitUntilEmpty(HANG_UP_MS);
    for (const socket of sockets.items) {
      socket.destroy();
    }
    await plugin.close?.();
  }

  function stop(): Promise<void> {
    stopping ??= shutDown();
    return stopping;
  }

  for (const signal of handleSignals ? SIGNALS : []) {
    process.on(signal, stop);
  }
  return { address, stop };
}
