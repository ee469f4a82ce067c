import { existsSync } from "node:fs";
import { availableParallelism } from "node:os";
import { resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { Command, InvalidArgumentError } from "commander";

/** In the order in which they run: those that leave the banks as they were come first. */
export const SCENARIOS = [
  "sizing",
  "recall",
  "retain",
  "batch",
  "import",
  "overload",
  "soak",
  "idle",
] as const;
const STACKS = ["embedded", "servers"] as const;
const EFFORTS = ["fast", "balanced", "thorough"] as const;

export type ScenarioName = (typeof SCENARIOS)[number];
export type StackName = (typeof STACKS)[number];
export type Effort = (typeof EFFORTS)[number];

interface Setting {
  readonly key: string;
  readonly value: string;
}

export interface Options {
  readonly scenarios: readonly ScenarioName[];
  readonly stacks: readonly StackName[];
  readonly sizes: readonly number[];
  readonly smallBanks: number;
  readonly smallBankSize: number;
  readonly efforts: readonly Effort[];
  readonly peer: boolean;
  readonly rounds: number;
  readonly warmUp: number;
  readonly recalls: number;
  readonly retains: number;
  readonly batches: number;
  readonly batchSize: number;
  readonly callers: number;
  readonly workers: number;
  readonly importRecalls: number;
  readonly overloadSeconds: number;
  readonly soakSeconds: number;
  readonly idleSeconds: number;
  readonly seed: number;
  readonly conversations?: readonly string[];
  readonly dataDir?: string;
  readonly server: string;
  readonly set: readonly Setting[];
  readonly profile?: string;
  readonly json?: string;
}

const OWN_SERVER = fileURLToPath(new URL("../../src/cli/main.js", import.meta.url));
/** As the server chooses when it is not told. */
const DEFAULT_WORKERS = Math.min(availableParallelism(), 4);
/** A minute more than a bank stays in memory. */
const DEFAULT_IDLE_SECONDS = 16 * 60;

function wholeNumber(text: string): number {
  if (!/^\d+$/.test(text)) {
    throw new InvalidArgumentError("It must be a whole number.");
  }
  return Number(text);
}

function count(text: string): number {
  if (wholeNumber(text) === 0) {
    throw new InvalidArgumentError("It must be 1 or more.");
  }
  return Number(text);
}

function counts(text: string): number[] {
  return [...new Set(text.split(",").map(count))].sort((first, second) => first - second);
}

function someOf<Name extends string>(known: readonly Name[]): (text: string) => Name[] {
  return (text) => {
    const names = text.split(",");
    if (!names.every((name) => known.some((other) => other === name))) {
      throw new InvalidArgumentError(`Choose among ${known.join(", ")}.`);
    }
    return known.filter((name) => names.includes(name));
  };
}

function path(text: string): string {
  return resolve(text);
}

function existingPath(text: string): string {
  if (!existsSync(text)) {
    throw new InvalidArgumentError("There is no such file.");
  }
  return resolve(text);
}

function addSetting(text: string, earlier: readonly Setting[]): Setting[] {
  const [, key, value] = /^([\w.]+)=(.+)$/s.exec(text) ?? [];
  if (key === undefined || value === undefined) {
    throw new InvalidArgumentError("Write it as in observability.log_level=warn.");
  }
  return [...earlier, { key, value }];
}

/** Reads the command line. On a mistake it says which, and ends the process. */
export function parseOptions(): Options {
  return new Command("npm run bench --")
    .description("Measure a real server over gRPC, beside the bare model and Mem0")
    .option("--scenarios <names>", "what to measure", someOf(SCENARIOS), [...SCENARIOS])
    .option("--stacks <names>", "what the server runs on", someOf(STACKS), [...STACKS])
    .option("--sizes <counts>", "memories in a bank", counts, [1_000, 10_000, 100_000])
    .option("--small-banks <count>", "how many small banks, or 0", wholeNumber, 1_000)
    .option("--small-bank-size <count>", "memories in each of those", count, 20)
    .option("--efforts <names>", "of recall", someOf(EFFORTS), [...EFFORTS])
    .option("--no-peer", "leave out Mem0")
    .option("--rounds <count>", "turns that the floor, the servers and Mem0 take", count, 10)
    .option("--warm-up <count>", "calls or memories before any is timed", count, 500)
    .option("--recalls <count>", "for each size and effort", count, 1_000)
    .option("--retains <count>", "for each size", count, 500)
    .option("--batches <count>", "for each size", count, 30)
    .option("--batch-size <count>", "memories in a batch", count, 100)
    .option("--callers <count>", "calls at once, where throughput is measured", count, 8)
    .option("--workers <count>", "model processes for documents", count, DEFAULT_WORKERS)
    .option("--import-recalls <count>", "with an import, and as many without", count, 3_000)
    .option("--overload-seconds <count>", "at twice the capacity", count, 30)
    .option("--soak-seconds <count>", "of mixed traffic", count, 600)
    .option("--idle-seconds <count>", "to wait for eviction", count, DEFAULT_IDLE_SECONDS)
    .option("--seed <number>", "of the generated chat and the queries", wholeNumber, 1)
    .option("--conversations <files...>", "take texts and questions from `astrocyte eval` files")
    .option("--data-dir <folder>", "keep filled embedded and Mem0 stores, and reuse them", path)
    .option("--server <file>", "another build's dist/src/cli/main.js", existingPath, OWN_SERVER)
    .option("--set <key=value>", "a setting for the server; may be repeated", addSetting, [])
    .option("--profile <folder>", "write a CPU profile of each server process", path)
    .option("--json <file>", "write all the figures as JSON too", path)
    .parse()
    .opts<Options>();
}
