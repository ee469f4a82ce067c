/** Counts things in progress, for one waiter at a time. */
export interface Countdown {
  /** Counts one more, until the returned function is called. */
  add(): () => void;
  /** Resolves to true as soon as nothing is in progress, or to false when the time is up. */
  reachesZeroWithin(timeoutMs: number): Promise<boolean>;
}

/** Creates a countdown that stands at zero. */
export function createCountdown(): Countdown {
  let count = 0;
  let onZero: (() => void) | undefined;
  const remove = (): void => {
    count--;
    if (count === 0) {
      onZero?.();
    }
  };
  return {
    add() {
      count++;
      return remove;
    },
    async reachesZeroWithin(timeoutMs) {
      if (count === 0) {
        return true;
      }
      return new Promise((resolve) => {
        const timer = setTimeout(resolve, timeoutMs, false);
        onZero = () => {
          clearTimeout(timer);
          resolve(true);
        };
      });
    },
  };
}
