import type { AdminUseCases } from "../admin/use-cases.js";
import type { Config } from "../config/schema.js";
import { requireExistingLedger } from "./admin-ledger.js";
import { openProviders, type ProviderContext } from "./providers.js";
import { startMemory } from "./start-memory.js";

/** Runs `work` on the service and its background jobs, in this process and with no port. */
export async function withOwnService<Result>(
  config: Config,
  context: ProviderContext,
  work: (admin: AdminUseCases) => Promise<Result>,
): Promise<Result> {
  const providers = await openProviders(requireExistingLedger(config), context);
  // A start would not wait out a download. It tries again, and logs why, if this fails.
  await providers.embedder.prepare(new AbortController().signal).catch(() => undefined);
  const memory = await startMemory(config, providers, { logger: context.logger, now: Date.now });
  try {
    return await work(memory.admin);
  } finally {
    await memory.close();
  }
}
