import pg from "pg";
import { parseIntoClientConfig } from "pg-connection-string";
import { describeError } from "../errors/describe-error.js";
import { StartupError } from "../errors/startup-error.js";
import { withTimeLimit } from "../errors/time-limit.js";
import { type Connection, holdConnection } from "./connection.js";
import { toPostgresError } from "./postgres-error.js";

/** Well under the idle limits of NAT gateways and load balancers, which start at four minutes. */
const KEEPALIVE_DELAY_MS = 30_000;

/** A new connection costs the server a process, so one is kept through short lulls. */
const IDLE_CONNECTION_MS = 60_000;

/** Lets the limit that gives the clearer error strike first. */
const GRACE_MS = 500;

export interface PoolOptions {
  readonly url: string;
  readonly poolSize: number;
  /** For getting a connection, whether by making one or by waiting for one. */
  readonly timeoutMs: number;
  /** Absent: a statement may take as long as it needs. */
  readonly statementTimeoutMs?: number | undefined;
}

export interface ConnectionPool {
  /** The host, port and database, for messages. */
  readonly address: string;
  acquire(signal: AbortSignal): Promise<Connection>;
  close(): Promise<void>;
}

/** Given the URL itself, the pool would read its certificates again where a failure is fatal. */
function readUrl(url: string): pg.ClientConfig {
  try {
    return parseIntoClientConfig(url);
  } catch (error) {
    throw new StartupError(`Cannot use the PostgreSQL URL: ${describeError(error)}.`);
  }
}

function ignore(): void {
  // A broken connection leaves the pool, and whoever holds it hears of it from their next query.
}

/** Creates a pool that connects on first use. No failure of a connection can end the process. */
export function createConnectionPool(options: PoolOptions): ConnectionPool {
  const { timeoutMs, statementTimeoutMs } = options;
  const types = new pg.TypeOverrides();
  // Times in milliseconds and counts are far below 2^53.
  types.setTypeParser(pg.types.builtins.INT8, Number);
  const config: pg.PoolConfig = {
    ...readUrl(options.url),
    fallback_application_name: "astrocyte",
    max: options.poolSize,
    connectionTimeoutMillis: timeoutMs + GRACE_MS,
    idleTimeoutMillis: IDLE_CONNECTION_MS,
    allowExitOnIdle: true,
    keepAlive: true,
    keepAliveInitialDelayMillis: KEEPALIVE_DELAY_MS,
    pipeline: true,
    types,
  };
  const { host, port, database } = new pg.Client(config);
  const pool = new pg.Pool(config);
  pool.on("error", ignore);
  pool.on("connect", (client) => client.on("error", ignore));
  const answerTimeoutMs = statementTimeoutMs && statementTimeoutMs + GRACE_MS;
  let closing: Promise<void> | undefined;

  async function acquire(signal: AbortSignal): Promise<Connection> {
    let pending: Promise<pg.PoolClient> | undefined;
    try {
      const client = await withTimeLimit(timeoutMs, signal, () => {
        pending = pool.connect();
        return pending;
      });
      return holdConnection(client, answerTimeoutMs, signal);
    } catch (error) {
      pending?.then((late) => late.release(), ignore);
      signal.throwIfAborted();
      throw toPostgresError(error, "outage");
    }
  }

  return {
    address: `${host}:${port}/${database}`,
    acquire,
    close() {
      closing ??= pool.end();
      return closing;
    },
  };
}
