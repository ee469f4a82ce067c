import type { BreakerStatus } from "../policy/circuit-breaker.js";
import type { SourceState } from "../server/probes/probe-routes.js";
import type { GaugeDefinition, Point } from "./gauges.js";

const BREAKER_STATES = ["closed", "open", "half-open"] as const;

/** What one replica knows of itself. */
export interface ReplicaReading {
  readonly isReady: boolean;
  readonly isLedgerRead: boolean;
  readonly breakers: readonly BreakerStatus[];
  readonly sources: readonly SourceState[];
}

export const REPLICA_GAUGES: readonly GaugeDefinition<ReplicaReading>[] = [
  {
    name: "astrocyte_ready",
    help: "1 while /health answers 200.",
    labelNames: [],
    pointsOf: ({ isReady }) => [[Number(isReady)]],
  },
  {
    name: "astrocyte_ledger_readable",
    help: "0 if this scrape lacks the gauges that come from the ledger.",
    labelNames: [],
    pointsOf: ({ isLedgerRead }) => [[Number(isLedgerRead)]],
  },
  {
    name: "astrocyte_circuit_breaker_state",
    help: "1 for the state that a dependency's breaker is in.",
    labelNames: ["dependency", "state"],
    pointsOf: ({ breakers }) =>
      breakers.flatMap((breaker) =>
        BREAKER_STATES.map(
          (state): Point => [
            Number(breaker.state() === state),
            { dependency: breaker.name, state },
          ],
        ),
      ),
  },
  {
    name: "astrocyte_ingest_healthy",
    help: "0 while /health/ingest says degraded.",
    labelNames: [],
    pointsOf: ({ sources }) => [[Number(sources.every(({ healthy }) => healthy))]],
  },
  {
    name: "astrocyte_ingest_source_healthy",
    help: "1 while an ingest source is healthy.",
    labelNames: ["source_id", "type"],
    pointsOf: ({ sources }) =>
      sources.map(({ id, type, healthy }) => [Number(healthy), { source_id: id, type }]),
  },
];
