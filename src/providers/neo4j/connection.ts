import { readFileSync } from "node:fs";
import neo4j, { type Config, type Driver } from "neo4j-driver";
import { StartupError } from "../../errors/startup-error.js";
import { toSafeError } from "./failure.js";
import type { Neo4jOptions } from "./options.js";

/** Ends a query whose abort never arrived, so that it cannot hold a bank's lock for ever. */
const TRANSACTION_TIMEOUT_MS = 30_000;
/** The driver goes on connecting after an abort, and an attempt takes a place in the pool. */
const CONNECT_TIMEOUT_MS = 5_000;
const ACQUIRE_TIMEOUT_MS = 10_000;
/** Firewalls and load balancers drop idle connections without a word, some after a minute. */
const IDLE_BEFORE_CHECK_MS = 30_000;
/** Every query bounds its own result, and fetching it in parts would cost round trips. */
const FETCH_ALL = -1;

/** Constant Cypher, and the values that it refers to. */
export interface Statement {
  readonly text: string;
  readonly parameters?: Record<string, unknown>;
}

export interface Connection {
  /** Runs a statement as one transaction, in one attempt and one round trip, and gives its rows. */
  run(statement: Statement, signal: AbortSignal): Promise<unknown[]>;
  close(): Promise<void>;
}

function checkReadable(caFile: string): void {
  try {
    readFileSync(caFile);
  } catch (cause) {
    throw new StartupError(`Neo4j's ca_file cannot be read: ${caFile}`, { cause });
  }
}

function createDriver(options: Neo4jOptions): Driver {
  const { user, password, ca_file: caFile } = options;
  const uri = new URL(options.uri).href;
  const credentials = password === undefined ? undefined : neo4j.auth.basic(user, password);
  const config: Config = {
    maxConnectionPoolSize: options.pool_size,
    connectionTimeout: CONNECT_TIMEOUT_MS,
    connectionAcquisitionTimeout: ACQUIRE_TIMEOUT_MS,
    connectionLivenessCheckTimeout: IDLE_BEFORE_CHECK_MS,
    fetchSize: FETCH_ALL,
    disableAutoCommitRetries: true,
    disableLosslessIntegers: true,
    telemetryDisabled: true,
  };
  if (caFile === undefined) {
    return neo4j.driver(uri, credentials, config);
  }
  checkReadable(caFile);
  // The driver takes its trust from the scheme or from settings, and refuses to have both.
  return neo4j.driver(uri.replace("+s:", ":"), credentials, {
    ...config,
    encrypted: true,
    trust: "TRUST_CUSTOM_CA_SIGNED_CERTIFICATES",
    trustedCertificates: [caFile],
  });
}

/** A pool of connections, which opens them as they are needed and replaces those that break. */
export function createConnection(options: Neo4jOptions): Connection {
  const driver = createDriver(options);

  async function run(statement: Statement, signal: AbortSignal): Promise<unknown[]> {
    signal.throwIfAborted();
    // Reads go to a cluster's leader too. A follower may lag behind another replica's write, and
    // bookmarks would only cover the writes of this process.
    const session = driver.session({ database: options.database, defaultAccessMode: "WRITE" });
    let onAbort = (): void => {};
    const aborted = new Promise<never>((_, reject) => {
      onAbort = () => reject(signal.reason);
    });
    signal.addEventListener("abort", onAbort);
    try {
      const result = session.run(statement.text, statement.parameters, {
        timeout: TRANSACTION_TIMEOUT_MS,
      });
      const { records } = await Promise.race([result, aborted]);
      return records.map((record) => record.toObject());
    } catch (error) {
      signal.throwIfAborted();
      throw toSafeError(error, options.uri);
    } finally {
      signal.removeEventListener("abort", onAbort);
      // Closing rolls back an unfinished query. It is not awaited, since a hung server never replies.
      session.close().catch(() => {});
    }
  }

  return { run, close: () => driver.close() };
}
