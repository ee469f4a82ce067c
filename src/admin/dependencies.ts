import type { IndexTarget } from "../jobs/index-targets.js";
import type { Ledger } from "../ledger/ledger.js";
import type { ModelSource } from "../pipeline/embedding/model-supervisor.js";
import type { Llm } from "../spi/llm.js";
import type { Logger } from "../telemetry/logger.js";

export interface AdminDependencies {
  readonly ledger: Ledger;
  readonly targets: readonly IndexTarget[];
  readonly models: ModelSource;
  readonly llm: Llm | undefined;
  readonly logger: Logger;
  readonly now: () => number;
}
