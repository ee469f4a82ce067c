import type { Socket } from "node:net";
import { createServer, type TLSSocket } from "node:tls";
import { describeError } from "../../errors/describe-error.js";
import type { Logger } from "../../telemetry/logger.js";
import type { HttpVersion } from "../sniff.js";
import type { TlsCredentials } from "./credentials.js";
import { followCertificate, type JudgeCertificate } from "./peer-certificate.js";

export interface TerminatorOptions {
  readonly credentials: TlsCredentials;
  readonly handshakeTimeoutMs: number;
  readonly onSecure: (socket: TLSSocket, version: HttpVersion, judge?: JudgeCertificate) => void;
  readonly logger: Logger;
}

/** Takes TCP connections through their TLS handshake. */
export interface Terminator {
  accept(socket: Socket): void;
  /** Stops following the files. */
  close(): Promise<void>;
}

/** Creates a terminator whose new connections get the credentials of the moment. */
export function createTerminator(options: TerminatorOptions): Terminator {
  const { credentials, onSecure, logger } = options;
  const server = createServer({
    ...credentials.contextOptions(),
    ALPNProtocols: ["h2", "http/1.1"],
    handshakeTimeout: options.handshakeTimeoutMs,
    requestCert: credentials.authorities() !== undefined,
    // Probes and callers with tokens have no certificate, so each call is judged instead.
    rejectUnauthorized: false,
  });
  const fail = (error: unknown, socket: TLSSocket): void => {
    logger.debug({ cause: describeError(error) }, "A TLS connection failed");
    socket.destroy();
  };
  server.on("tlsClientError", fail).on("secureConnection", (socket) => {
    socket.on("error", (error) => fail(error, socket));
    // A second handshake could change the certificate after it has been read.
    socket.disableRenegotiation();
    try {
      const version = socket.alpnProtocol === "h2" ? "h2" : "http/1.1";
      onSecure(socket, version, followCertificate(socket, credentials));
    } catch (error) {
      fail(error, socket);
    }
  });
  const stop = new AbortController();
  const watching = credentials.watch(
    () => server.setSecureContext(credentials.contextOptions()),
    stop.signal,
  );
  return {
    accept: (socket) => void server.emit("connection", socket),
    close() {
      stop.abort();
      return watching;
    },
  };
}
