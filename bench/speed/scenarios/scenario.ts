import { setTimeout as delay } from "node:timers/promises";
import type { Floor } from "../floor/floor.js";
import { forEachJob, times } from "../load/loops.js";
import { createTally } from "../load/tally.js";
import type { Options } from "../options.js";
import type { Mem0 } from "../peer/mem0.js";
import type { Figure, MemorySample, Timing } from "../report/results.js";
import { recall } from "../server/calls.js";
import type { Deployment, Running } from "../server/deployment.js";
import type { Layout } from "../server/layout.js";

/** Longer than the server takes to write its bookkeeping behind a reply. */
const SETTLE_MS = 600;

/** A deployment with a server on it, which is stopped when the scenario ends. */
export type Target = Deployment & Running;

/** What a scenario works with, on one stack. */
export interface Stage {
  readonly options: Options;
  readonly floor: Floor;
  /** One bank of each size, and then the small banks. */
  readonly layouts: readonly Layout[];
  /** The one of those that is nearest to the size of the targets. */
  readonly mainLayout: Layout;
  /** Starts a new server, on stores that are filled on first use. */
  start(layout: Layout): Promise<Target>;
  /** Mem0 with the same memories, if it is to be measured beside this layout. */
  peerFor(layout: Layout): Promise<Mem0 | undefined>;
  addTiming(layout: Layout, timing: Timing): void;
  addFigure(layout: Layout, figure: Figure): void;
  addMemorySeries(layout: Layout, samples: readonly MemorySample[]): void;
}

export type Scenario = (stage: Stage) => Promise<void>;

/** What is measured on one layout, a round at a time. */
export interface Contestant {
  runRound(round: number): Promise<void>;
  report(): Promise<void>;
}

/** Lets a server finish its background work, so that the next measurement does not pay for it. */
export function settle(): Promise<void> {
  return delay(SETTLE_MS);
}

/** This round's part of `total`. */
export function shareOf(total: number, round: number, { rounds }: Options): number {
  return Math.floor((total * (round + 1)) / rounds) - Math.floor((total * round) / rounds);
}

/** Has every layout's server up at once and gives them turns, so that noise falls on all alike. */
export async function runInRounds(
  stage: Stage,
  prepare: (target: Target) => Promise<Contestant>,
): Promise<void> {
  const targets: Target[] = [];
  for (const layout of stage.layouts) {
    targets.push(await stage.start(layout));
    await stage.peerFor(layout);
  }
  const contestants: Contestant[] = [];
  for (const target of targets) {
    contestants.push(await prepare(target));
  }
  for (let round = 0; round < stage.options.rounds; round++) {
    for (const contestant of contestants) {
      await settle();
      await contestant.runRound(round);
    }
  }
  for (const contestant of contestants) {
    await contestant.report();
  }
}

/** Recalls from every bank and with every effort, until the server's code is compiled. */
export async function warmUpRecall(target: Target, options: Options): Promise<void> {
  const discarded = createTally();
  const efforts = times(
    Math.max(options.warmUp, target.layout.banks),
    (index) => options.efforts[index % options.efforts.length],
  );
  await forEachJob(efforts, 1, (effort) =>
    discarded.call(() => recall(target.channel, target.nextQuestion(), effort)),
  );
}
