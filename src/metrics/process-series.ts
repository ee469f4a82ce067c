import { collectDefaultMetrics, type Registry } from "prom-client";

/** Gauges that are named like counters. Each is the sum of a series that stays. */
const MISNAMED = [
  "nodejs_active_handles_total",
  "nodejs_active_requests_total",
  "nodejs_active_resources_total",
];

/** Adds the process's CPU, memory, garbage collection and event-loop delay. */
export function addProcessSeries(registry: Registry): void {
  collectDefaultMetrics({ register: registry });
  for (const name of MISNAMED) {
    registry.removeSingleMetric(name);
  }
}
