import type { HttpRequest, HttpResponse, Peer } from "./http.js";
import type { JudgeCertificate } from "./tls/peer-certificate.js";

/** A caller that is at all busy calls within this time, and so reconnects before it is refused. */
const RENEWAL_WINDOW_MS = 30_000;

/** Knows the certificate of each connection. A connection is a socket, or an HTTP/2 session. */
export interface Peers {
  remember(connection: object, judge: JudgeCertificate | undefined): void;
  /**
   * The peer as it stands now. If its certificate is refused, or soon will be, this is the
   * connection's last request, so that a caller with a renewed certificate comes back with it.
   */
  meet(request: HttpRequest, response: HttpResponse): Peer;
}

function endAfterReply(request: HttpRequest, response: HttpResponse): void {
  if ("stream" in request) {
    request.stream.session?.close();
  } else {
    response.setHeader("connection", "close");
  }
}

/** Creates a register that forgets each connection with the connection itself. */
export function createPeers(now: () => number): Peers {
  const judges = new WeakMap<object, JudgeCertificate | undefined>();
  return {
    remember: (connection, judge) => void judges.set(connection, judge),
    meet(request, response) {
      const connection = "stream" in request ? request.stream.session : request.socket;
      const judge = connection && judges.get(connection);
      const address = request.socket.remoteAddress ?? "";
      if (judge?.(now() + RENEWAL_WINDOW_MS).isTrusted === false) {
        endAfterReply(request, response);
      }
      return { address, certificate: judge?.(now()) };
    },
  };
}
