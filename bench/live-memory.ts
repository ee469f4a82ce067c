import assert from "node:assert";

/** The bytes of heap and buffers that survive a full collection. */
export function measureLive(): number {
  assert(globalThis.gc, "Run node with --expose-gc");
  globalThis.gc();
  // Buffers are freed in the background, which the next collection waits for.
  globalThis.gc();
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  return heapUsed + arrayBuffers;
}
