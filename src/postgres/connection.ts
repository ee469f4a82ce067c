import type pg from "pg";
import { PostgresError, toPostgresError } from "./postgres-error.js";

/** Runs SQL. Without values, the text may hold several statements. */
export type Query = <Row extends pg.QueryResultRow>(
  text: string,
  values?: readonly unknown[],
) => Promise<pg.QueryResult<Row>>;

/** A connection on loan from the pool. */
export interface Connection {
  /** Sends at once, without waiting for earlier answers. */
  readonly query: Query;
  /** Throws the reason why the connection is lost, if it is known to be. */
  throwIfLost(): void;
  release(): void;
}

/** Holds a client, and cuts it off when the signal aborts or an answer is overdue. */
export function holdConnection(
  client: pg.PoolClient,
  answerTimeoutMs: number | undefined,
  signal: AbortSignal,
): Connection {
  let loss: PostgresError | undefined;

  function drop(reason: PostgresError): void {
    loss ??= reason;
    // A polite end would wait for a server that may never answer.
    client.connection.stream.destroy();
  }

  function onError(error: Error): void {
    drop(toPostgresError(error, "outage"));
  }

  function onAbort(): void {
    drop(new PostgresError("outage", "The query was abandoned"));
  }

  function onSilence(): void {
    drop(new PostgresError("timeout", `No answer within ${answerTimeoutMs} ms`));
  }

  function throwIfLost(): void {
    signal.throwIfAborted();
    if (loss !== undefined) {
      throw loss;
    }
  }

  async function query<Row extends pg.QueryResultRow>(
    text: string,
    values: readonly unknown[] = [],
  ): Promise<pg.QueryResult<Row>> {
    throwIfLost();
    const timer = answerTimeoutMs && setTimeout(onSilence, answerTimeoutMs);
    try {
      return await client.query<Row>(text, [...values]);
    } catch (error) {
      throwIfLost();
      const failure = toPostgresError(error, "statement");
      // After a failover, only a new connection finds the server that can be written.
      if (failure.kind === "outage") {
        drop(failure);
      }
      throw failure;
    } finally {
      clearTimeout(timer);
    }
  }

  client.on("error", onError);
  signal.addEventListener("abort", onAbort);
  return {
    query,
    throwIfLost,
    release() {
      signal.removeEventListener("abort", onAbort);
      client.off("error", onError);
      client.release(loss !== undefined || client.getTransactionStatus() !== "I");
    },
  };
}
