import assert from "node:assert";
import { once } from "node:events";
import { createSecureServer, createServer, type SecureServerOptions } from "node:http2";
import type { Socket } from "node:net";
import type { MessageInitShape } from "@bufbuild/protobuf";
import type { ConnectRouter } from "@connectrpc/connect";
import { connectNodeAdapter } from "@connectrpc/connect-node";
import {
  type DescribeResponseSchema,
  ProviderPlugin,
} from "../../gen/astrocyte/plugin/v1/provider_plugin_pb.js";
import { Health, HealthCheckResponse_ServingStatus } from "../../gen/health/v1/health_pb.js";

export type Description = MessageInitShape<typeof DescribeResponseSchema>;

export interface PluginServerOptions {
  /** A unix socket to listen on, in place of a loopback port. */
  path?: string;
  /** By default a free one. */
  port?: number;
  /** With `ca`, clients must show a certificate from it. */
  tls?: Pick<SecureServerOptions, "cert" | "key" | "ca">;
}

/** Adds the handshake, and a health check that says SERVING. */
export function addHandshake(router: ConnectRouter, description: Description) {
  router.service(ProviderPlugin, {
    describe: () => ({ protocolVersion: 1, name: "test-plugin", version: "1.0.0", ...description }),
  });
  router.service(Health, { check: () => ({ status: HealthCheckResponse_ServingStatus.SERVING }) });
}

/** Serves Connect routes over gRPC, in this process. Closing cuts every connection, as a crash would. */
export async function startPluginServer(
  routes: (router: ConnectRouter) => void,
  { path, port = 0, tls }: PluginServerOptions = {},
) {
  const handler = connectNodeAdapter({ routes });
  const server = tls
    ? createSecureServer({ ...tls, requestCert: tls.ca !== undefined }, handler)
    : createServer(handler);
  const sockets = new Set<Socket>();
  server.on("connection", (socket: Socket) => sockets.add(socket));
  server.listen(path === undefined ? { host: "127.0.0.1", port } : { path });
  await once(server, "listening");
  const bound = server.address();
  assert(bound !== null);
  return {
    address: typeof bound === "string" ? `unix:${bound}` : `127.0.0.1:${bound.port}`,
    port: typeof bound === "string" ? 0 : bound.port,
    /** How many connections it has accepted. */
    connections: () => sockets.size,
    async close() {
      const closed = new Promise((resolve) => server.close(resolve));
      for (const socket of sockets) {
        socket.destroy();
      }
      await closed;
    },
  };
}

export type PluginServer = Awaited<ReturnType<typeof startPluginServer>>;
