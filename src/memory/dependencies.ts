import type { Outbox } from "../jobs/outbox.js";
import type { RecallLog } from "../jobs/recall-log.js";
import type { ModelSource } from "../pipeline/embedding/model-supervisor.js";
import type { Stores } from "../pipeline/retrieval/arms.js";
import type { Policies } from "../policy/policies.js";
import type { Llm } from "../spi/llm.js";
import type { Reranker } from "../spi/reranker.js";
import type { Logger } from "../telemetry/logger.js";

/** All that the use cases work with. */
export interface MemoryDependencies extends Stores {
  readonly models: ModelSource;
  readonly llm: Llm | undefined;
  readonly reranker?: Reranker | undefined;
  readonly policies: Policies;
  readonly outbox: Outbox;
  readonly recallLog: RecallLog;
  readonly logger: Logger;
  readonly now: () => number;
  readonly newId: () => string;
  readonly minRelevance: number;
  readonly armTimeoutMs: number;
}
