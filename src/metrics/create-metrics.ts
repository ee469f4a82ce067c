import { Counter } from "prom-client";
import type { DetectionListener } from "../analytics/assessment.js";
import type { ExpiryListener } from "../jobs/lifecycle-bank.js";
import type { OperationListener } from "../memory/operation-report.js";
import type { BreakerStatus, BreakerWatcher } from "../policy/circuit-breaker.js";
import type { Scrape } from "../server/metrics-route.js";
import type { RequestListener } from "../server/request-report.js";
import type { Logger } from "../telemetry/logger.js";
import { createBankCounter } from "./bank-counter.js";
import { createBankLabels } from "./bank-labels.js";
import type { LedgerSources } from "./ledger-reading.js";
import { createOperationSeries } from "./operation-series.js";
import { addProcessSeries } from "./process-series.js";
import { createRegistries } from "./registries.js";
import { createRequestSeries } from "./request-series.js";
import { createScrape } from "./scrape.js";

/** One service's metrics: the listeners that count what happens, and the scrape that shows it. */
export interface Metrics {
  readonly onRequest: RequestListener;
  readonly onOperation: OperationListener;
  readonly onDetection: DetectionListener;
  readonly onExpired: ExpiryListener;
  readonly breakerWatcher: BreakerWatcher;
  /** Call it once, when there is a ledger to read. */
  startScraping(sources: LedgerSources): Scrape;
}

export function createMetrics(maxBanks: number, logger: Logger): Metrics {
  const registries = createRegistries();
  const banks = createBankLabels(maxBanks);
  const breakers: BreakerStatus[] = [];
  addProcessSeries(registries.common);
  const openings = new Counter({
    name: "astrocyte_circuit_breaker_opened_total",
    help: "Times that a dependency's breaker has opened.",
    labelNames: ["dependency"],
    registers: [registries.common],
  });
  const detections = createBankCounter(registries, banks, {
    name: "astrocyte_noisy_agent_detected_total",
    help: "Times that a bank was found noisy, by what was done about it.",
    label: "action",
    expected: ["warn", "throttle", "pause"],
  });
  const expirations = createBankCounter(registries, banks, {
    name: "astrocyte_lifecycle_expirations_total",
    help: "Memories that the lifecycle has archived or deleted.",
    label: "action",
    expected: ["archived", "deleted"],
  });

  return {
    onRequest: createRequestSeries(registries.common),
    onOperation: createOperationSeries(registries, banks),
    onDetection: ({ bankId, action }) => detections(bankId, action),
    onExpired: expirations,
    breakerWatcher: {
      onCreated(breaker) {
        breakers.push(breaker);
        openings.inc({ dependency: breaker.name }, 0);
      },
      onOpened: (dependency) => openings.inc({ dependency }),
    },
    startScraping: (sources) =>
      createScrape({ registries, banks, maxBanks, breakers, sources, logger }),
  };
}
