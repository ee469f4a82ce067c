/** From a fast recall to a slow reflection. 2 s is a boundary because the latency alert is set there. */
export const LATENCY_BUCKETS_MS = [
  2.5, 5, 10, 25, 50, 100, 250, 500, 1000, 2000, 5000, 10_000, 30_000, 60_000,
];
