import { setTimeout as sleep } from "node:timers/promises";
import { v7 as uuid } from "uuid";
import type { Config } from "../config/schema.js";
import { adoptIndex } from "../jobs/adopt-index.js";
import { startHousekeeping } from "../jobs/housekeeping.js";
import { createKeywordTarget, createSemanticTarget } from "../jobs/index-targets.js";
import { createOutbox } from "../jobs/outbox.js";
import { startOutboxWorker } from "../jobs/outbox-worker.js";
import { createRecallLog } from "../jobs/recall-log.js";
import { createUseCases } from "../memory/create-use-cases.js";
import type { MemoryUseCases } from "../memory/use-cases.js";
import { createModelSupervisor } from "../pipeline/embedding/model-supervisor.js";
import type { Logger } from "../telemetry/logger.js";
import type { Providers } from "./providers.js";

/** How long a start waits for the model. After that it serves by keyword while loading goes on. */
const MODEL_WAIT_MS = 30_000;

export interface MemoryOptions {
  readonly logger: Logger;
  readonly now: () => number;
}

/** The use cases with their background work, and no edge. */
export interface RunningMemory {
  readonly useCases: MemoryUseCases;
  /** Stops the background work and closes the providers. Calls must have ended. */
  close(): Promise<void>;
}

/** Wires the use cases to the providers, which it then owns. */
export async function startMemory(
  config: Config,
  providers: Providers,
  { logger, now }: MemoryOptions,
): Promise<RunningMemory> {
  const { ledger, vectors, keywords } = providers;
  const models = createModelSupervisor(providers.embedder, logger);
  const keyword = createKeywordTarget(ledger, keywords);
  const semantic = createSemanticTarget({ ledger, store: vectors, models, others: [keyword], now });
  const targets = [semantic, keyword];
  const outbox = createOutbox({ ledger, targets, logger, now });
  const recallLog = createRecallLog(ledger, now, logger);

  const firstAttempt = models.start((model) =>
    adoptIndex(ledger, { target: semantic.name, location: model.id }, logger),
  );
  await Promise.race([firstAttempt, sleep(MODEL_WAIT_MS, undefined, { ref: false })]);
  const jobs = [
    ...targets.map((target) => startOutboxWorker({ ledger, target, logger, now })),
    startHousekeeping(ledger, now, logger),
  ];

  return {
    useCases: createUseCases({
      ...providers,
      models,
      outbox,
      recallLog,
      logger,
      now,
      newId: uuid,
      minRelevance: config.recall_min_relevance,
      armTimeoutMs: config.recall_arm_timeout_seconds * 1000,
    }),
    async close() {
      await Promise.all(jobs.map((job) => job.close()));
      await Promise.all([models, outbox, recallLog].map((part) => part.close()));
      await Promise.all([vectors, keywords].map((store) => store.close()));
      await ledger.close();
    },
  };
}
