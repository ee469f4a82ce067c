import { isIP } from "node:net";
import type { SecureContext } from "node:tls";
import type { Redis } from "ioredis";
import type { StreamSettings } from "../../config/sections/sources.js";
import { describeError } from "../../errors/describe-error.js";
import { Setback } from "../setback.js";

/** Longer than a blocking read. A connection that is silent for this long is taken for dead. */
const COMMAND_LIMIT_MS = 20_000;

export type Argument = string | number | Buffer;

/** One connection, which is never reopened: after any failure its owner starts afresh. */
export interface Connection {
  /** Rejects with a `Setback`. Strings in the reply are bytes, since they need not be UTF-8. */
  call(command: string, ...args: Argument[]): Promise<unknown>;
  close(): void;
}

/** Redis quotes the arguments of a command that it does not know, which may be a password or a text. */
function failed(message: string, error: unknown): Setback {
  const cause = describeError(error).replace(/,? with args beginning with.*/s, "");
  return new Setback("transport_error", message, { cause });
}

async function createClient(
  { host, port, username, password }: StreamSettings["server"],
  secureContext: SecureContext | undefined,
): Promise<Redis> {
  const { Redis } = await import("ioredis");
  return new Redis({
    host,
    port,
    username,
    password,
    tls: secureContext && { secureContext, servername: isIP(host) ? undefined : host },
    protocol: 2,
    lazyConnect: true,
    // Its own retries would send a read again, and lose track of what the first one was given.
    retryStrategy: null,
    enableOfflineQueue: false,
    commandTimeout: COMMAND_LIMIT_MS,
    // These need commands that a narrow ACL leaves out.
    enableReadyCheck: false,
    disableClientInfo: true,
  });
}

/** Connects and logs in, or rejects with a `Setback`. The signal closes the connection. */
export async function connect(
  server: StreamSettings["server"],
  secureContext: SecureContext | undefined,
  signal: AbortSignal,
): Promise<Connection> {
  const client = await createClient(server, secureContext);
  signal.throwIfAborted();
  // Commands reject with no more than "Connection is closed". The cause comes as an event.
  let cause: unknown;
  client.on("error", (error) => {
    cause ??= error;
  });
  const close = (): void => {
    signal.removeEventListener("abort", close);
    client.disconnect();
  };
  signal.addEventListener("abort", close);
  try {
    await client.connect();
    // As an option, a database that does not exist would leave the client in database 0.
    if (server.database !== 0) {
      await client.select(server.database);
    }
  } catch (error) {
    close();
    throw failed("Cannot connect to Redis", cause ?? error);
  }
  return {
    call: (command, ...args) =>
      client.callBuffer(command, ...args).catch((error: unknown) => {
        throw failed("A command to Redis failed", cause ?? error);
      }),
    close,
  };
}
