import type { Transport } from "@connectrpc/connect";

/** Twice a full batch of the largest vectors, and small enough to decode without harm. */
export const MAX_REPLY_BYTES = 32 * 1024 * 1024;

/** One connection to a plugin. It never reconnects, since the next must begin with a handshake. */
export interface Connection {
  readonly transport: Transport;
  /** False once it takes no new calls. */
  isOpen(): boolean;
  /** True once it has ended, other than by winding down in good order. */
  isBroken(): boolean;
  /** Why it broke, if that is known. */
  failure(): string | undefined;
  /** Ends it, and any calls on it. */
  close(): void;
}

/** Where a plugin is. */
export interface Endpoint {
  readonly label: string;
  /** Starts a connection. Calls may be made on it at once. */
  connect(): Connection;
  close?(): Promise<void>;
}
