import type { Summary } from "../load/tally.js";
import type { ScenarioName, StackName } from "../options.js";
import type { Layout } from "../server/layout.js";

/** Where a figure was taken. */
export interface Place {
  readonly scenario: ScenarioName;
  readonly stack: StackName;
  readonly layout: Layout;
}

/** Calls of one kind. */
export interface Timing extends Summary {
  readonly subject: "Astrocyte" | "bare model" | "Mem0";
  readonly operation: string;
  /** Absent when calls are sent on a schedule. */
  readonly callers?: number;
  /** After the last call. A server's includes its model processes. */
  readonly residentBytes?: number;
}

/** Any other number. */
export interface Figure {
  readonly name: string;
  /** Undefined when it could not be had. */
  readonly value: number | undefined;
  readonly unit: "bytes" | "bytes/min" | "ms" | "%" | "/s" | "";
}

export interface MemorySample {
  readonly seconds: number;
  readonly ownBytes: number;
  readonly totalBytes: number;
}

export interface Results {
  /** The hardware, versions and inputs. */
  readonly setting: Record<string, string>;
  readonly timings: (Place & Timing)[];
  readonly figures: (Place & Figure)[];
  readonly memorySeries: (Place & { readonly samples: readonly MemorySample[] })[];
  /** What could not be run, and why. */
  readonly problems: string[];
}
