import type { Config } from "../config/schema.js";
import { idleMsOf } from "../config/sections/residence.js";
import { createEngineTarget } from "../jobs/engine-target.js";
import { toGraphEntries, toKeywordEntries } from "../jobs/index-entries.js";
import { createTextTarget, type IndexTarget } from "../jobs/index-targets.js";
import { createSemanticTarget } from "../jobs/semantic-target.js";
import { createUseCases } from "../memory/create-use-cases.js";
import type { MemoryDependencies } from "../memory/dependencies.js";
import { createEngineUseCases } from "../memory/engine/create-engine-use-cases.js";
import { createEngineSearcher } from "../memory/engine/search-engine.js";
import { createStoreSearcher } from "../memory/search-stores.js";
import type { Searcher } from "../memory/searcher.js";
import type { TierUseCases } from "../memory/use-cases.js";
import {
  createModelSupervisor,
  type ModelSupervisor,
} from "../pipeline/embedding/model-supervisor.js";
import type { LearningSettings } from "../pipeline/learning/settings.js";
import { createResidentRecords } from "../pipeline/records/resident-records.js";
import type { Policies } from "../policy/policies.js";
import type { Logger } from "../telemetry/logger.js";
import type { EngineProviders, Providers } from "./providers.js";

export interface TierOptions {
  readonly policies: Policies;
  readonly learning: LearningSettings;
  readonly logger: Logger;
  readonly now: () => number;
}

/** What differs between searching the server's own indexes and searching an engine. */
export interface Tier {
  /** Not yet started. The engine tier has none. */
  readonly models: ModelSupervisor | undefined;
  /** The indexes that follow the ledger. */
  readonly targets: readonly IndexTarget[];
  readonly search: Searcher;
  createUseCases(dependencies: Omit<MemoryDependencies, "search">): TierUseCases;
  close(): Promise<void>;
}

function createStorageTier(config: Config, providers: Providers, options: TierOptions): Tier {
  const { ledger, vectors, keywords, graph, reranker } = providers;
  const models = createModelSupervisor(providers.embedder, options.logger);
  reranker?.warmUp?.();
  const others = [
    createTextTarget({ name: "keyword", ledger, store: keywords, toEntries: toKeywordEntries }),
    createTextTarget({ name: "graph", ledger, store: graph, toEntries: toGraphEntries }),
  ];
  const semantic = createSemanticTarget({ ledger, store: vectors, models, others, ...options });
  const minRelevance = config.recall_min_relevance;
  const tensionThreshold = config.tension_threshold;
  const megabytes = config.resident_banks.records_mb;
  const records = createResidentRecords({
    ledger,
    maxBytes: megabytes && megabytes * 2 ** 20,
    idleMs: idleMsOf(config),
    logger: options.logger,
  });
  const search = createStoreSearcher({
    ...providers,
    ...options,
    models,
    openRecords: records.open,
    minRelevance,
    tensionThreshold,
  });
  return {
    models,
    targets: [semantic, ...others],
    search,
    createUseCases: (dependencies) => createUseCases({ ...dependencies, search }),
    async close() {
      await models.close();
      await Promise.all([records, vectors, keywords, graph, reranker].map((part) => part?.close()));
    },
  };
}

function createEngineTier(config: Config, providers: EngineProviders, options: TierOptions): Tier {
  const { ledger, engine } = providers;
  const { recall_min_relevance: minRelevance, fallback_strategy: fallbackStrategy } = config;
  const search = createEngineSearcher({ ledger, engine, minRelevance }, config.tension_threshold);
  return {
    models: undefined,
    targets: [createEngineTarget({ ledger, engine, logger: options.logger })],
    search,
    createUseCases: (dependencies) =>
      createEngineUseCases({ ...dependencies, engine, search, fallbackStrategy }),
    close: () => engine.close(),
  };
}

/** Puts the tier's own providers to work, and owns them from then on. */
export function createTier(
  config: Config,
  providers: Providers | EngineProviders,
  options: TierOptions,
): Tier {
  return "engine" in providers
    ? createEngineTier(config, providers, options)
    : createStorageTier(config, providers, options);
}
