/** Running requests that a client may cancel, each under a key that only that client can give. */
export interface Cancellations {
  /** Runs `work` with a signal that aborts if `key` is canceled meanwhile. */
  run<Result>(key: string, work: (canceled: AbortSignal) => Promise<Result>): Promise<Result>;
  /** Does nothing if the request has ended, or runs elsewhere. */
  cancel(key: string): void;
}

export function createCancellations(): Cancellations {
  const running = new Map<string, AbortController>();
  return {
    async run(key, work) {
      const controller = new AbortController();
      running.set(key, controller);
      try {
        return await work(controller.signal);
      } finally {
        running.delete(key);
      }
    },
    cancel: (key) => running.get(key)?.abort(),
  };
}
