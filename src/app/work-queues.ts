import type { Config } from "../config/schema.js";
import type { MemoryDependencies } from "../memory/dependencies.js";
import { createWorkQueue } from "../policy/homeostasis/work-queue.js";

/** Searches and retains wait apart, so that a flood of one leaves room for the other. */
export function createWorkQueues(
  limits: Config["deployment"],
): Pick<MemoryDependencies, "searchQueue" | "retainQueue"> {
  const timing = { maxWaitMs: limits.max_queue_ms, clock: (): number => performance.now() };
  return {
    searchQueue: createWorkQueue({
      subject: "searches",
      places: limits.max_concurrent_searches,
      ...timing,
    }),
    retainQueue: createWorkQueue({
      subject: "retains",
      places: limits.max_concurrent_retains,
      ...timing,
    }),
  };
}
