/** The longest that a scrape waits for a reading. Prometheus gives the whole scrape 10 s by default. */
const WAIT_MS = 1000;

/** A reading that has run for this long has hung, and the one before it no longer stands in. */
const HUNG_MS = 8000;

/** A reading is reused for this many times as long as it took, so scrapes cannot keep the ledger busy. */
const REST_FACTOR = 20;

/** One usual scrape interval, so that a single slow reading does not freeze the figures. */
const MAX_REST_MS = 15_000;

/** Gives the latest reading, or undefined if that failed or hangs. It never rejects. */
export type Sampler<Value> = () => Promise<Value | undefined>;

/** Takes one reading at a time, however many scrapes ask. A slow one serves the next scrape. */
export function createSampler<Value>(
  read: () => Promise<Value>,
  onFailure: (error: unknown) => void,
): Sampler<Value> {
  let latest: Value | undefined;
  let running: Promise<void> | undefined;
  let startedAt = 0;
  let restsUntil = 0;

  async function take(): Promise<void> {
    startedAt = performance.now();
    try {
      latest = await read();
      const endedAt = performance.now();
      restsUntil = endedAt + Math.min((endedAt - startedAt) * REST_FACTOR, MAX_REST_MS);
    } catch (error) {
      latest = undefined;
      onFailure(error);
    }
  }

  /** Settles when the reading ends or has had its time, so later scrapes do not wait for it again. */
  function begin(): Promise<void> {
    return new Promise((resolve) => {
      const timer = setTimeout(resolve, WAIT_MS).unref();
      void take().then(() => {
        clearTimeout(timer);
        running = undefined;
        resolve();
      });
    });
  }

  return async () => {
    if (performance.now() >= restsUntil) {
      running ??= begin();
    }
    await running;
    return running !== undefined && performance.now() - startedAt > HUNG_MS ? undefined : latest;
  };
}
