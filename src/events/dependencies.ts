import type { Ledger } from "../ledger/ledger.js";
import type { Logger } from "../telemetry/logger.js";

export interface EventDependencies {
  readonly ledger: Ledger;
  readonly logger: Logger;
  readonly now: () => number;
}
