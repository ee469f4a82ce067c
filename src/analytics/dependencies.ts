import type { Config } from "../config/schema.js";
import type { Ledger } from "../ledger/ledger.js";
import type { Policies } from "../policy/policies.js";
import type { Logger } from "../telemetry/logger.js";

export interface AnalyticsDependencies {
  readonly config: Pick<Config, "analytics">;
  readonly ledger: Ledger;
  readonly policies: Policies;
  readonly logger: Logger;
  readonly now: () => number;
}
