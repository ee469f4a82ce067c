import { expect } from "vitest";

/** Waits for background work. The time limit only stops a hang. */
export function eventually<Value>(read: () => Value) {
  return expect.poll(read, { timeout: 90_000, interval: 50 });
}
