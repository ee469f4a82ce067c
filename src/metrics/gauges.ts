import { Gauge, type Registry } from "prom-client";

/** One series. With no value it is left out, since 0 would be a measurement. */
export type Point = readonly [value: number | undefined, labels?: Record<string, string>];

/** A gauge whose series are all worked out afresh from a reading. */
export interface GaugeDefinition<Reading> {
  readonly name: string;
  readonly help: string;
  readonly labelNames: readonly string[];
  pointsOf(reading: Reading): readonly Point[];
}

/** Registers gauges over the latest reading. While there is none, they have no series. */
export function addGauges<Reading>(
  registry: Registry,
  definitions: readonly GaugeDefinition<Reading>[],
  latest: () => Reading | undefined,
): void {
  for (const { pointsOf, ...description } of definitions) {
    const gauge: Gauge = new Gauge({
      ...description,
      registers: [registry],
      collect() {
        gauge.reset();
        // A reset leaves a gauge that has no labels at 0.
        gauge.remove({});
        const reading = latest();
        for (const [value, labels = {}] of reading === undefined ? [] : pointsOf(reading)) {
          if (value !== undefined) {
            gauge.set(labels, value);
          }
        }
      },
    });
  }
}
