import { setTimeout as sleep } from "node:timers/promises";
import type { AdminUseCases } from "../admin/use-cases.js";
import type { Config } from "../config/schema.js";
import { countOverdueTasks } from "../ledger/index-audit.js";
import type { Ledger } from "../ledger/ledger.js";
import { requireExistingLedger } from "./admin-ledger.js";
import { openProviders, type ProviderContext } from "./providers.js";
import { startMemory } from "./start-memory.js";

/** Time for a worker to poll and to finish a batch. */
const SETTLE_MS = 1000;

/**
 * Lets the workers go on for as long as they get somewhere. Embedding a memory again can change its
 * category, which leaves tasks for indexes that were not asked for, or were already done.
 */
async function finishTasks(ledger: Ledger): Promise<void> {
  let before = Number.POSITIVE_INFINITY;
  let left = await ledger.read(countOverdueTasks);
  while (left > 0 && left < before) {
    await sleep(SETTLE_MS);
    before = left;
    left = await ledger.read(countOverdueTasks);
  }
}

/** Runs `work` on the service and its background jobs, in this process and with no port. */
export async function withOwnService<Result>(
  config: Config,
  context: ProviderContext,
  work: (admin: AdminUseCases) => Promise<Result>,
): Promise<Result> {
  const providers = await openProviders(requireExistingLedger(config), context);
  if ("embedder" in providers) {
    // A start would not wait out a download. It tries again, and logs why, if this fails.
    await providers.embedder.prepare(new AbortController().signal).catch(() => undefined);
  }
  const memory = await startMemory(config, providers, { logger: context.logger, now: Date.now });
  try {
    const result = await work(memory.ownAdmin);
    await finishTasks(providers.ledger);
    return result;
  } finally {
    await memory.close();
  }
}
