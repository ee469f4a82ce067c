import assert from "node:assert";
import { once } from "node:events";
import {
  createServer,
  type IncomingHttpHeaders,
  type IncomingMessage,
  type RequestListener,
  request,
} from "node:http";
import { createServer as createTlsServer, type ServerOptions } from "node:https";
import { connect, type Socket } from "node:net";
import { onTestFinished } from "vitest";

export interface Seen {
  /** Such as `CONNECT localhost:443` or `GET /path`. */
  line: string;
  headers: IncomingHttpHeaders;
}

/** Serves on loopback until the test ends, under the name localhost, and records the requests. */
export async function startSite(
  listener: RequestListener = (_, reply) => reply.end("hello"),
  tls?: ServerOptions,
) {
  const server = tls === undefined ? createServer(listener) : createTlsServer(tls, listener);
  const seen: Seen[] = [];
  const sockets = new Set<Socket>();
  const record = ({ method, url, headers }: IncomingMessage) => {
    seen.push({ line: `${method} ${url}`, headers });
  };
  server.on("request", record).on("connect", record);
  server.on("connection", (socket: Socket) => sockets.add(socket));
  await once(server.listen(0, "127.0.0.1"), "listening");
  const address = server.address();
  assert(typeof address === "object" && address !== null);
  function close() {
    server.close();
    for (const socket of sockets) {
      socket.destroy();
    }
  }
  onTestFinished(close);
  const host = `localhost:${address.port}`;
  return {
    url: `${tls ? "https" : "http"}://${host}`,
    host,
    port: address.port,
    seen,
    server,
    close,
  };
}

export interface ProxyOptions {
  /** `user:password`, without which it answers 407, quoting what it was sent. */
  credentials?: string;
  /** Makes it an https:// proxy. */
  tls?: ServerOptions;
}

/** A forward proxy, for plain requests and CONNECT. Whatever the name, it reaches only loopback. */
export async function startProxy({ credentials, tls }: ProxyOptions = {}) {
  const isAllowed = ({ headers }: IncomingMessage) =>
    credentials === undefined ||
    headers["proxy-authorization"] === `Basic ${Buffer.from(credentials).toString("base64")}`;

  const proxy = await startSite((incoming, reply) => {
    if (!isAllowed(incoming)) {
      reply.writeHead(407).end(JSON.stringify(incoming.headers));
      return;
    }
    const { port, pathname, search } = new URL(incoming.url ?? "");
    const passed = Object.entries(incoming.headers).filter(([name]) => !name.startsWith("proxy-"));
    const target = { host: "127.0.0.1", port, path: pathname + search, method: incoming.method };
    const onward = request({ ...target, headers: Object.fromEntries(passed) }, (answer) =>
      answer.pipe(reply.writeHead(answer.statusCode ?? 502, answer.headers)),
    );
    incoming.pipe(onward).on("error", () => reply.destroy());
  }, tls);

  proxy.server.on("connect", (incoming: IncomingMessage, socket: Socket) => {
    socket.on("error", () => socket.destroy());
    if (!isAllowed(incoming)) {
      socket.end(`HTTP/1.1 407 ${incoming.headers["proxy-authorization"]}\r\n\r\n`);
      return;
    }
    const onward = connect(Number(incoming.url?.split(":").at(-1)), "127.0.0.1", () => {
      socket.write("HTTP/1.1 200 OK\r\n\r\n");
      socket.pipe(onward).pipe(socket);
    });
    onward.on("error", () => socket.end("HTTP/1.1 502 Bad Gateway\r\n\r\n"));
    socket.on("close", () => onward.destroy());
  });
  return proxy;
}
