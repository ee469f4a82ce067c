import { setMaxListeners } from "node:events";
import { Code, type Transport } from "@connectrpc/connect";
import { ExponentialBackoff, halfJitterGenerator, handleWhen, retry } from "cockatiel";
import { TimeLimitError, withTimeLimit } from "../../errors/time-limit.js";
import type { Agreement, Channel } from "./channel.js";
import type { Connection } from "./connection.js";
import { PluginError, pluginText, statusOf, translateFailure } from "./failure.js";

/** Someone is waiting, so these only outlast a dropped connection. */
const FIRST_DELAY_MS = 10;
const MAX_DELAY_MS = 40;

export interface CallSettings {
  /** The deadline of a call that names none. */
  readonly timeoutMs: number;
  /** How often a unary call is repeated within its deadline, if the plugin was unavailable. */
  readonly maxRetries: number;
}

interface Attempt {
  readonly method: string;
  readonly connection: Connection;
  readonly signal: AbortSignal;
}

/** Waits for the handshake, for no longer than the caller has. */
export async function awaitAgreement(
  channel: Channel,
  limitMs: number,
  signal: AbortSignal,
): Promise<Agreement> {
  // One write may make a call for each of its items at once, all under its own signal.
  setMaxListeners(0, signal);
  try {
    return await withTimeLimit(limitMs, signal, () => channel.open());
  } catch (error) {
    const isLate = error instanceof TimeLimitError && !signal.aborted;
    throw isLate
      ? new PluginError(channel.label, "did not answer Describe in time", Code.DeadlineExceeded)
      : error;
  }
}

/** Gives each call a handshake first, a deadline, and errors that are the host's own. */
export function createGuardedTransport(channel: Channel, settings: CallSettings): Transport {
  const retries = retry(
    handleWhen((error) => statusOf(error) === Code.Unavailable),
    {
      // Despite its name, this leaves out the first attempt.
      maxAttempts: settings.maxRetries,
      backoff: new ExponentialBackoff({
        generator: halfJitterGenerator,
        initialDelay: FIRST_DELAY_MS,
        maxDelay: MAX_DELAY_MS,
      }),
    },
  );

  function fail({ method, connection, signal }: Attempt, error: unknown): never {
    signal.throwIfAborted();
    if (connection.isBroken()) {
      const cause = pluginText(connection.failure() ?? "the connection closed");
      throw new PluginError(channel.label, `was lost during ${method}: ${cause}`, Code.Unavailable);
    }
    throw translateFailure(channel.label, method, error);
  }

  /** Returns a function that gives the time left. Connect takes zero for no deadline at all. */
  function startClock(timeoutMs = settings.timeoutMs): () => number {
    const endsAt = performance.now() + timeoutMs;
    channel.reserve(timeoutMs);
    return () => Math.max(1, Math.ceil(endsAt - performance.now()));
  }

  async function* translated<Message>(
    messages: AsyncIterable<Message>,
    attempt: Attempt,
  ): AsyncIterable<Message> {
    try {
      yield* messages;
    } catch (error) {
      fail(attempt, error);
    }
  }

  return {
    unary(method, callSignal, timeoutMs, header, input) {
      const signal = callSignal ?? new AbortController().signal;
      const timeLeft = startClock(timeoutMs);
      return retries.execute(async () => {
        const { connection } = await awaitAgreement(channel, timeLeft(), signal);
        return connection.transport
          .unary(method, callSignal, timeLeft(), header, input)
          .catch((error) => fail({ method: method.name, connection, signal }, error));
      });
    },
    async stream(method, callSignal, timeoutMs, header, input) {
      const signal = callSignal ?? new AbortController().signal;
      const timeLeft = startClock(timeoutMs);
      const { connection } = await awaitAgreement(channel, timeLeft(), signal);
      const attempt = { method: method.name, connection, signal };
      const response = await connection.transport
        .stream(method, callSignal, timeLeft(), header, input)
        .catch((error) => fail(attempt, error));
      return { ...response, message: translated(response.message, attempt) };
    },
  };
}
