import { setTimeout as sleep } from "node:timers/promises";
import { v7 as uuid } from "uuid";
import { type AccessControl, type Attempt, createAccessControl } from "../access/access-control.js";
import { guardAdmin } from "../admin/access-rules.js";
import { createAdminUseCases } from "../admin/create-admin-use-cases.js";
import type { AdminUseCases } from "../admin/use-cases.js";
import type { DetectionListener } from "../analytics/assessment.js";
import { createAnalytics } from "../analytics/create-analytics.js";
import type { Config } from "../config/schema.js";
import { resolveDerivationLimits, whyNoDerivation } from "../config/sections/derivation.js";
import { startEvents } from "../events/start-events.js";
import { createDenialLog } from "../jobs/denial-log.js";
import { watchDormantIndexes } from "../jobs/dormant-indexes.js";
import { startHousekeeping } from "../jobs/housekeeping.js";
import { startIndexMonitor } from "../jobs/index-monitor.js";
import type { ExpiryListener } from "../jobs/lifecycle-bank.js";
import { createOutbox } from "../jobs/outbox.js";
import { startOutboxWorker } from "../jobs/outbox-worker.js";
import { createRecallLog } from "../jobs/recall-log.js";
import { startScheduler } from "../jobs/scheduler.js";
import { guardMemory } from "../memory/access-rules.js";
import { startDerivationWorkers } from "../memory/derivation/derivation-worker.js";
import { observeUseCases } from "../memory/observe-use-cases.js";
import type { OperationListener } from "../memory/operation-report.js";
import type { MemoryUseCases } from "../memory/use-cases.js";
import type { LedgerSources } from "../metrics/ledger-reading.js";
import { createPolicies } from "../policy/policies.js";
import type { HealthCheck } from "../server/probes/readiness.js";
import type { NoteEvent } from "../spi/event-types.js";
import type { Logger } from "../telemetry/logger.js";
import { openEventConsumers } from "./event-consumers.js";
import { listHealthChecks } from "./health-checks.js";
import { watchPlugin } from "./plugin-health.js";
import type { EngineProviders, Providers } from "./providers.js";
import { listProvidersInUse } from "./providers-in-use.js";
import { createTier } from "./tier.js";
import { createWorkQueues } from "./work-queues.js";

/** How long a start waits for the model. After that it serves by keyword while loading goes on. */
const MODEL_WAIT_MS = 30_000;

/** How long it waits for the stores. One that is down is set up when it returns. */
const STORE_WAIT_MS = 20_000;

export interface MemoryOptions {
  readonly logger: Logger;
  readonly now: () => number;
  /** Told of each finished operation. */
  readonly operationListeners?: readonly OperationListener[];
  /** Told of each noisy agent that this replica finds. */
  readonly detectionListeners?: readonly DetectionListener[];
  /** Told of what this replica's lifecycle runs archive and delete. */
  readonly onExpired?: ExpiryListener | undefined;
}

/** The use cases with their background work, and no edge. */
export interface RunningMemory {
  readonly useCases: MemoryUseCases;
  readonly admin: AdminUseCases;
  /** With no access control, for a command that holds the ledger's own credentials. */
  readonly ownAdmin: AdminUseCases;
  readonly noteEvent: NoteEvent;
  readonly healthChecks: readonly HealthCheck[];
  readonly ledgerSources: LedgerSources;
  readonly authorize: AccessControl["authorize"];
  mayListBanks(attempt: Attempt): Promise<boolean>;
  /** Stops the background work and closes the providers. Calls must have ended. */
  close(): Promise<void>;
}

/** Wires the use cases to the providers, which it then owns. */
export async function startMemory(
  config: Config,
  providers: Providers | EngineProviders,
  { logger, now, operationListeners = [], detectionListeners = [], onExpired }: MemoryOptions,
): Promise<RunningMemory> {
  const { ledger, accessPolicy } = providers;
  const policies = createPolicies({ config, ledger });
  const events = await startEvents({
    ledger,
    logger,
    now,
    settings: config.events,
    consumers: await openEventConsumers(config, providers, logger),
    alertHookOf: async (id) => (await policies.forBank(id)).analytics.noisy_agent.alert_hook,
  });
  const { noteEvent, watchEvents } = events;
  const denials = createDenialLog({ ledger, logger, now });
  const access = createAccessControl({
    config,
    ledger,
    accessPolicy,
    logger,
    onDenied: denials.record,
  });
  const tier = createTier(config, providers, { policies, learning: config, logger, now });
  const { models, targets } = tier;
  const limitMs = config.escalation.timeout_seconds * 1000;
  const outbox = createOutbox({ ledger, targets, logger, now, limitMs });
  const recallLog = createRecallLog({ ledger, learning: config, logger, now });
  const background = { config, ledger, policies, logger, now, newId: uuid };
  const analytics = createAnalytics({ ...background, recallLog, detectionListeners });

  const dormancy = await watchDormantIndexes(ledger, targets, logger);
  await Promise.race([models?.start(), sleep(MODEL_WAIT_MS, undefined, { ref: false })]);
  const monitors = targets.map((target) => startIndexMonitor({ ledger, target, logger, now }));
  await Promise.all(monitors.map((monitor) => monitor.check(AbortSignal.timeout(STORE_WAIT_MS))));
  const jobs = [
    ...monitors,
    dormancy,
    ...providers.plugins.uses.map((use) => watchPlugin(use, logger)),
    ...targets.map((target) => startOutboxWorker({ ledger, target, logger, now })),
    startHousekeeping(ledger, now, logger),
    startScheduler({ ...background, outbox, onExpired }, analytics.jobs),
  ];

  const shared = { ...providers, models, outbox, policies, noteEvent, logger, now, newId: uuid };
  const inUse = listProvidersInUse(config, providers, models);
  const admin = createAdminUseCases({ ...shared, inUse, config, targets, analytics, onExpired });
  const dependencies = {
    ...shared,
    recallLog,
    learning: config,
    ...createWorkQueues(config.deployment),
    armTimeoutMs: config.recall_arm_timeout_seconds * 1000,
  };
  const useCases = tier.createUseCases(dependencies);
  const { llm } = providers;
  if (llm !== undefined && whyNoDerivation(config) === undefined) {
    const limits = resolveDerivationLimits(config);
    jobs.push(...startDerivationWorkers({ ...dependencies, search: tier.search, llm, limits }));
  }

  const listeners = [...analytics.listeners, events.onOperation, ...operationListeners];
  return {
    useCases: guardMemory(observeUseCases({ ...useCases, watchEvents }, listeners), access),
    admin: guardAdmin(admin, access),
    ownAdmin: admin,
    noteEvent,
    ledgerSources: {
      ledger,
      targetNames: targets.map(({ name }) => name),
      readAssessments: analytics.readAssessments,
      now,
    },
    authorize: access.authorize,
    mayListBanks: (attempt) => access.isServiceAdmin("ListBanks", attempt),
    healthChecks: listHealthChecks(config, inUse, models),
    async close() {
      await Promise.all(jobs.map((job) => job.close()));
      await Promise.all([outbox, recallLog, analytics, denials].map((part) => part.close()));
      await events.close();
      await tier.close();
      await providers.outbound.close();
      await providers.plugins.close();
      await ledger.close();
    },
  };
}
