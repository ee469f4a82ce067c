import type { Outbox } from "../jobs/outbox.js";
import type { RecallLog } from "../jobs/recall-log.js";
import type { Ledger } from "../ledger/ledger.js";
import type { ModelSource } from "../pipeline/embedding/model-supervisor.js";
import type { LearningSettings } from "../pipeline/learning/settings.js";
import type { WorkQueue } from "../policy/homeostasis/work-queue.js";
import type { Policies } from "../policy/policies.js";
import type { Engine } from "../spi/engine.js";
import type { NoteEvent } from "../spi/event-types.js";
import type { Llm } from "../spi/llm.js";
import type { Logger } from "../telemetry/logger.js";
import type { Searcher } from "./searcher.js";

/** All that the use cases work with. */
export interface MemoryDependencies {
  readonly ledger: Ledger;
  readonly search: Searcher;
  /** The storage tier has a model, and the engine tier an engine. */
  readonly models: ModelSource | undefined;
  readonly engine?: Engine;
  readonly llm: Llm | undefined;
  readonly policies: Policies;
  readonly searchQueue: WorkQueue;
  readonly retainQueue: WorkQueue;
  readonly outbox: Outbox;
  readonly recallLog: RecallLog;
  readonly noteEvent: NoteEvent;
  readonly learning: LearningSettings;
  readonly logger: Logger;
  readonly now: () => number;
  readonly newId: () => string;
  readonly armTimeoutMs: number;
}
