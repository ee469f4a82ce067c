import { setTimeout as sleep } from "node:timers/promises";
import type { DescMethod, Message } from "@bufbuild/protobuf";
import { Code, ConnectError, type Transport } from "@connectrpc/connect";
import { checkKeys } from "../options.js";
import type { Credentials } from "./credentials.js";
import { AstrocyteError, errorFromStatus } from "./error.js";
import { fromNative } from "./from-native.js";
import { addIdempotencyKeys } from "./idempotency.js";
import { isSafeToRepeat, pauseAfter } from "./retry.js";
import { toNative } from "./to-native.js";

/** Past this, a timer overflows and fires at once. */
const MAX_TIMEOUT_MS = 2 ** 31 - 1;

export interface CallOptions {
  /** For the whole call, with its retries. `Infinity` sets no deadline. */
  readonly timeoutMs?: number;
  readonly signal?: AbortSignal;
  /** Replaces the client's `onBehalfOf` for this call. */
  readonly onBehalfOf?: string;
}

/** What the calls of one client share. */
export interface Channel {
  readonly transport: Transport;
  readonly credentials: Credentials;
  readonly timeoutMs: number;
  readonly maxAttempts: number;
  /** Aborts when the client is closed. */
  readonly closed: AbortSignal;
}

/** Refuses a value that would fail every call, or none. */
export function checkTimeout(timeoutMs: number): number {
  if (typeof timeoutMs !== "number" || !(timeoutMs > 0)) {
    throw new TypeError("timeoutMs must be a number above 0");
  }
  return timeoutMs;
}

/** Ends a call when its caller or its client says so, or when its time is up. */
function watchCall(timeoutMs: number, signals: readonly (AbortSignal | undefined)[]) {
  const controller = new AbortController();
  const cancel = (): void =>
    controller.abort(new ConnectError("the call was canceled", Code.Canceled));
  const expire = (): void =>
    controller.abort(new ConnectError("the call ran out of time", Code.DeadlineExceeded));
  const timer = timeoutMs > MAX_TIMEOUT_MS ? undefined : setTimeout(expire, timeoutMs);
  const deadline = performance.now() + timeoutMs;
  for (const signal of signals) {
    signal?.addEventListener("abort", cancel);
    if (signal?.aborted) {
      cancel();
    }
  }
  return {
    signal: controller.signal,
    /** Undefined when there is no deadline. */
    remainingMs: () => timer && Math.max(1, Math.ceil(deadline - performance.now())),
    end(): void {
      clearTimeout(timer);
      cancel();
      for (const signal of signals) {
        signal?.removeEventListener("abort", cancel);
      }
    },
  };
}

function translate(failure: unknown, signal: AbortSignal): AstrocyteError {
  const error = ConnectError.from(signal.aborted ? signal.reason : failure);
  const isAnswer = [...error.metadata].length > 0;
  if (isAnswer) {
    return errorFromStatus(error);
  }
  // Connect has half a dozen codes for a connection that broke. In gRPC they are all UNAVAILABLE.
  const isKept =
    signal.aborted || [Code.DeadlineExceeded, Code.ResourceExhausted].includes(error.code);
  const message = isKept ? error.rawMessage : `the connection failed: ${describeCause(error)}`;
  return new AstrocyteError(message, isKept ? error.code : Code.Unavailable, { cause: error });
}

/** A name with several addresses fails with one error for each, and no message of its own. */
function describeCause({ cause, rawMessage }: ConnectError): string {
  return cause instanceof AggregateError ? cause.errors.join(", ") : rawMessage;
}

function untilAborted<Value>(promise: Promise<Value>, signal: AbortSignal): Promise<Value> {
  return new Promise((resolve, reject) => {
    const stop = (): void => reject(translate(signal.reason, signal));
    signal.addEventListener("abort", stop);
    promise.then(resolve, reject).finally(() => signal.removeEventListener("abort", stop));
    if (signal.aborted) {
      stop();
    }
  });
}

async function* only(message: Message): AsyncGenerator<Message> {
  yield message;
}

/** Makes a call, with retries, and yields its replies: one, unless the method streams. */
export async function* call(
  channel: Channel,
  method: DescMethod,
  request: unknown,
  options: CallOptions = {},
): AsyncGenerator<Record<string, unknown>> {
  checkKeys("a call", options, ["timeoutMs", "signal", "onBehalfOf"]);
  const message = fromNative(method.input, request);
  addIdempotencyKeys(message);
  const timeoutMs = checkTimeout(options.timeoutMs ?? channel.timeoutMs);
  const { signal, remainingMs, end } = watchCall(timeoutMs, [options.signal, channel.closed]);

  async function send(headers: Headers): Promise<AsyncIterable<Message> | Message[]> {
    const { transport } = channel;
    const { methodKind } = method;
    if (methodKind === "unary") {
      const unary = { ...method, methodKind };
      return [(await transport.unary(unary, signal, remainingMs(), headers, message)).message];
    }
    const stream = { ...method, methodKind };
    return (await transport.stream(stream, signal, remainingMs(), headers, only(message))).message;
  }

  // A stream that has begun is never repeated, since its reader would get the beginning twice.
  let canRepeat = isSafeToRepeat(method);
  try {
    for (let attempt = 1; ; attempt++) {
      const headers = await untilAborted(channel.credentials(options.onBehalfOf), signal);
      try {
        for await (const reply of await send(headers)) {
          canRepeat = false;
          yield toNative(method.output, reply);
        }
        return;
      } catch (failure) {
        const error = translate(failure, signal);
        const hasAttempts = canRepeat && attempt < channel.maxAttempts;
        const pauseMs = hasAttempts ? pauseAfter(error, attempt) : undefined;
        if (pauseMs === undefined || pauseMs >= (remainingMs() ?? MAX_TIMEOUT_MS)) {
          throw error;
        }
        await untilAborted(sleep(pauseMs, undefined, { signal }), signal);
      }
    }
  } finally {
    end();
  }
}
