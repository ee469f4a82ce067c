import { describeError } from "../errors/describe-error.js";
import type { BreakerStatus } from "../policy/circuit-breaker.js";
import type { Scrape } from "../server/metrics-route.js";
import type { Logger } from "../telemetry/logger.js";
import { BANK_GAUGES } from "./bank-gauges.js";
import type { BankLabels } from "./bank-labels.js";
import { addGauges } from "./gauges.js";
import { LEDGER_GAUGES } from "./ledger-gauges.js";
import { type LedgerReading, type LedgerSources, readLedger } from "./ledger-reading.js";
import type { Registries } from "./registries.js";
import { REPLICA_GAUGES, type ReplicaReading } from "./replica-gauges.js";
import { createSampler, type Sampler } from "./sampler.js";

export interface ScrapeOptions {
  readonly registries: Registries;
  readonly banks: BankLabels;
  readonly maxBanks: number;
  readonly breakers: readonly BreakerStatus[];
  readonly sources: LedgerSources;
  readonly logger: Logger;
}

/** Adds the gauges, which are read only when someone asks. */
export function createScrape(options: ScrapeOptions): Scrape {
  const { registries, banks, maxBanks, breakers, sources, logger } = options;
  let ledger: LedgerReading | undefined;
  let replica: ReplicaReading | undefined;
  addGauges(registries.common, REPLICA_GAUGES, () => replica);
  addGauges(registries.common, LEDGER_GAUGES, () => ledger);
  addGauges(registries.named, BANK_GAUGES, () => ledger);

  // The health check and the jobs already warn of a ledger that is down.
  const onFailure = (error: unknown): void =>
    logger.debug({ cause: describeError(error) }, "A reading for the metrics failed");
  const sampleLedger = createSampler(async () => {
    const finishReview = banks.beginReview();
    const reading = await readLedger(sources, maxBanks);
    finishReview(reading.banks.map(({ bankId }) => bankId));
    return reading;
  }, onFailure);
  let sampleReadiness: Sampler<boolean> | undefined;
  // Gives the banks their labels before the first calls are counted.
  void sampleLedger();

  return async ({ showsBankNames, isServing, sourceStates }) => {
    sampleReadiness ??= createSampler(isServing, onFailure);
    const [isNamed, isReady = false, reading] = await Promise.all([
      showsBankNames,
      sampleReadiness(),
      sampleLedger(),
    ]);
    // A bank that is too new for the reading may hold the last label.
    const labelled = reading?.banks.filter(({ bankId }) => banks.labelOf(bankId) === bankId) ?? [];
    ledger = reading && { ...reading, banks: labelled };
    replica = { isReady, isLedgerRead: reading !== undefined, breakers, sources: sourceStates() };
    const shown = [registries.common, isNamed ? registries.named : registries.unnamed];
    return (await Promise.all(shown.map((registry) => registry.metrics()))).join("\n");
  };
}
