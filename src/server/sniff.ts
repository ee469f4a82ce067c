import type { Readable } from "node:stream";

/** What every HTTP/2 client sends first. */
const PREFACE = Buffer.from("PRI * HTTP/2.0\r\n\r\nSM\r\n\r\n");

export type HttpVersion = "http/1.1" | "h2";

/**
 * Tells a cleartext connection's protocol from its first bytes, and leaves the socket paused with
 * those bytes unread. A connection that has not shown its protocol within `timeoutMs` is closed.
 */
export function sniffProtocol(
  socket: Readable,
  timeoutMs: number,
  onKnown: (version: HttpVersion) => void,
): void {
  let received = Buffer.alloc(0);
  const timer = setTimeout(() => socket.destroy(), timeoutMs);
  const onClose = (): void => clearTimeout(timer);
  const onData = (chunk: Buffer): void => {
    received = Buffer.concat([received, chunk]);
    const start = received.subarray(0, PREFACE.length);
    const matches = start.equals(PREFACE.subarray(0, start.length));
    if (matches && start.length < PREFACE.length) {
      return;
    }
    clearTimeout(timer);
    socket.off("data", onData).off("close", onClose);
    socket.pause();
    socket.unshift(received);
    onKnown(matches ? "h2" : "http/1.1");
  };
  socket.on("data", onData).once("close", onClose);
}
