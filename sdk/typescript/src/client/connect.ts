import { setMaxListeners } from "node:events";
import { AdminService } from "../gen/astrocyte/v1/admin_service_pb.js";
import { MemoryService } from "../gen/astrocyte/v1/memory_service_pb.js";
import { checkKeys } from "../options.js";
import { type Channel, checkTimeout } from "./call.js";
import { createConnection, type TlsOptions } from "./connection.js";
import { type CredentialOptions, createCredentials } from "./credentials.js";
import { createServiceClient, type ServiceClient } from "./service-client.js";

/** Enough for a full batch, or for an LLM's answer. */
const DEFAULT_TIMEOUT_MS = 60_000;

/** With the pauses between them, these outlast a restart of a second or two. */
const DEFAULT_MAX_ATTEMPTS = 5;

export interface ConnectOptions extends CredentialOptions {
  /** Turns on TLS, as an `https://` address does. With a certificate and its key, it is mTLS. */
  readonly tls?: TlsOptions;
  /** For each call, with its retries. Default 60 seconds. */
  readonly timeoutMs?: number;
  /** For each call that is safe to repeat. Default 5, and 1 turns retries off. */
  readonly maxAttempts?: number;
}

const OPTIONS: readonly (keyof ConnectOptions)[] = [
  "tls",
  "token",
  "apiKey",
  "onBehalfOf",
  "allowInsecureCredentials",
  "timeoutMs",
  "maxAttempts",
];

/** The calls of MemoryService, with those of AdminService under `admin`. */
export type AstrocyteClient = ServiceClient<typeof MemoryService> & {
  readonly admin: ServiceClient<typeof AdminService>;
  /** Cancels running and later calls. An idle client does not keep the process alive. */
  close(): void;
};

/** Makes a client of the server at `host:port`. It connects at the first call, and as needed. */
export function connect(address: string, options: ConnectOptions = {}): AstrocyteClient {
  checkKeys("connect", options, OPTIONS);
  const { timeoutMs = DEFAULT_TIMEOUT_MS, maxAttempts = DEFAULT_MAX_ATTEMPTS } = options;
  if (!Number.isInteger(maxAttempts) || maxAttempts < 1) {
    throw new TypeError("maxAttempts must be a whole number from 1");
  }
  const connection = createConnection(address, options.tls);
  const closing = new AbortController();
  // Every running call listens, which Node would take for a leak.
  setMaxListeners(0, closing.signal);
  const channel: Channel = {
    transport: connection.transport,
    credentials: createCredentials(connection.url, options),
    timeoutMs: checkTimeout(timeoutMs),
    maxAttempts,
    closed: closing.signal,
  };
  return {
    ...createServiceClient(channel, MemoryService),
    admin: createServiceClient(channel, AdminService),
    close() {
      closing.abort();
      connection.close();
    },
  };
}
