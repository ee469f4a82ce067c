export class TimeLimitError extends Error {
  override readonly name = "TimeLimitError";
}

/**
 * Runs `work` with a signal that aborts when `signal` does or when the time is up, and then
 * rejects at once, even if the work does not heed it.
 */
export async function withTimeLimit<Result>(
  limitMs: number,
  signal: AbortSignal,
  work: (signal: AbortSignal) => Promise<Result>,
): Promise<Result> {
  signal.throwIfAborted();
  const limited = new AbortController();
  let stop: (reason: unknown) => void = () => {};
  const stopped = new Promise<never>((_, reject) => {
    stop = (reason) => {
      reject(reason);
      limited.abort(reason);
    };
  });
  const onAbort = (): void => stop(signal.reason);
  const timer = setTimeout(
    () => stop(new TimeLimitError(`No answer within ${limitMs} ms`)),
    limitMs,
  );
  signal.addEventListener("abort", onAbort);
  try {
    return await Promise.race([work(limited.signal), stopped]);
  } finally {
    clearTimeout(timer);
    signal.removeEventListener("abort", onAbort);
  }
}
