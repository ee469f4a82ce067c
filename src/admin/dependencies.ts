import type { Analytics } from "../analytics/create-analytics.js";
import type { Config } from "../config/schema.js";
import type { IndexTarget } from "../jobs/index-targets.js";
import type { ExpiryListener } from "../jobs/lifecycle-bank.js";
import type { Outbox } from "../jobs/outbox.js";
import type { Ledger } from "../ledger/ledger.js";
import type { MemoryDependencies } from "../memory/dependencies.js";
import type { ModelSource } from "../pipeline/embedding/model-supervisor.js";
import type { Policies } from "../policy/policies.js";
import type { Llm } from "../spi/llm.js";
import type { Logger } from "../telemetry/logger.js";
import type { ProviderInUse } from "./providers/provider-in-use.js";

/** What checking and rebuilding the indexes needs. */
export interface IndexDependencies {
  readonly ledger: Ledger;
  readonly targets: readonly IndexTarget[];
  /** The engine tier has none. */
  readonly models: ModelSource | undefined;
  readonly llm: Llm | undefined;
  readonly inUse: readonly ProviderInUse[];
  readonly logger: Logger;
  readonly now: () => number;
}

export interface AdminDependencies
  extends IndexDependencies,
    Pick<MemoryDependencies, "engine" | "noteEvent"> {
  readonly config: Config;
  readonly analytics: Pick<Analytics, "flush">;
  readonly outbox: Outbox;
  readonly onExpired?: ExpiryListener | undefined;
  readonly policies: Policies;
  readonly newId: () => string;
}
