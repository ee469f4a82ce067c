import { connect as connectHttp2 } from "node:http2";
import { connect as connectPlain, isIP, type Socket } from "node:net";
import { checkServerIdentity, connect as connectTls } from "node:tls";
import { createGrpcTransport } from "@connectrpc/connect-node";
import { describeError } from "../../errors/describe-error.js";
import { type Connection, type Endpoint, MAX_REPLY_BYTES } from "./connection.js";
import {
  type PluginAddress,
  type PluginOptions,
  type PluginTlsOptions,
  parseAddress,
} from "./options.js";
import { loadSecureContext } from "./tls-files.js";

/** The files are read for each connection, so that renewed certificates need no restart. */
function openSocket(address: PluginAddress, tls: PluginTlsOptions | undefined): Socket {
  if (tls === undefined) {
    return connectPlain(address);
  }
  const name = tls.server_name ?? ("host" in address ? address.host : "localhost");
  return connectTls({
    ...address,
    secureContext: loadSecureContext(tls),
    ALPNProtocols: ["h2"],
    servername: isIP(name) === 0 ? name : undefined,
    checkServerIdentity: (_host, certificate) => checkServerIdentity(name, certificate),
  });
}

/** Connect's own session manager reconnects unseen, which would skip the handshake. */
function openConnection(baseUrl: string, socket: Socket): Connection {
  const session = connectHttp2(baseUrl, { createConnection: () => socket });
  let failure: string | undefined;
  let isWindingDown = false;
  session.on("error", (error) => {
    failure = describeError(error);
  });
  session.on("goaway", () => {
    isWindingDown = true;
  });
  // A call's deadline keeps the process alive. An idle connection must not.
  session.unref();
  const transport = createGrpcTransport({
    baseUrl,
    readMaxBytes: MAX_REPLY_BYTES,
    acceptCompression: [],
    sessionManager: {
      authority: new URL(baseUrl).origin,
      request: async (method, path, headers, options) =>
        session.request({ ...headers, ":method": method, ":path": path }, options),
      notifyResponseByteRead() {},
    },
  });
  return {
    transport,
    isOpen: () => !session.closed && !session.destroyed,
    isBroken: () => failure !== undefined || (session.destroyed && !isWindingDown),
    failure: () => failure,
    close() {
      session.destroy();
      socket.destroy();
    },
  };
}

/** A plugin in another process, reached by gRPC. */
export function createRemoteEndpoint({ address: label, tls }: PluginOptions): Endpoint {
  const address = parseAddress(label);
  if (address === undefined) {
    throw new Error("A plugin's address must be host:port or unix:PATH");
  }
  const baseUrl = `${tls === undefined ? "http" : "https"}://${"host" in address ? label : "localhost"}`;
  return { label, connect: () => openConnection(baseUrl, openSocket(address, tls)) };
}
