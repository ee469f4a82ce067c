import { forEachJob, times } from "../load/loops.js";
import { createTally, type Tally } from "../load/tally.js";
import { assertSearchable, type Batch, prepareBatch } from "../server/calls.js";
import { trackAdditions } from "./additions.js";
import {
  type Contestant,
  runInRounds,
  type Stage,
  settle,
  shareOf,
  type Target,
} from "./scenario.js";

function textsOf(batches: readonly Batch[]): string[] {
  return batches.flatMap(({ turns }) => turns.map((turn) => turn.content));
}

async function prepare(stage: Stage, target: Target): Promise<Contestant> {
  const { options, floor } = stage;
  const { layout, channel } = target;
  const peer = await stage.peerFor(layout);
  const additions = trackAdditions(channel);
  const tallies = { server: createTally(), floor: createTally(), peer: createTally() };
  let residentBytes = 0;

  function nextBatches(count: number): Batch[] {
    return times(count, () => ({
      bankId: target.nextBankId(),
      turns: target.nextTurns(options.batchSize),
    }));
  }

  async function store(batches: readonly Batch[], tally: Tally): Promise<void> {
    await forEachJob(batches, 1, async (batch) => {
      let memoryIds: string[] | undefined;
      await tally.during(async () => {
        const items = batch.turns.length;
        memoryIds = await tally.call(() => prepareBatch(channel, batch)(), { items });
      });
      additions.add(batch.bankId, memoryIds ?? []);
    });
  }

  const warmUp = nextBatches(Math.ceil(options.warmUp / options.batchSize));
  await floor.embedSideBySide(textsOf(warmUp));
  await store(warmUp, createTally());
  await additions.forgetAll();

  async function runRound(round: number): Promise<void> {
    const batches = nextBatches(shareOf(options.batches, round, options));
    const last = batches.at(-1);
    if (last === undefined) {
      return;
    }
    await peer?.add(last.turns, tallies.peer);
    // The model's processes may have ended while the others had their turns.
    await store(nextBatches(1), createTally());
    await settle();
    tallies.floor.addRound(await floor.embedSideBySide(textsOf(batches)));
    await store(batches, tallies.server);
    await assertSearchable(channel, last);
    residentBytes = (await target.server.resident()).totalBytes;
    await additions.forgetAll();
  }

  async function report(): Promise<void> {
    stage.addTiming(layout, {
      subject: "bare model",
      operation: "embed the same texts",
      callers: options.workers,
      residentBytes: options.workers * (await floor.residentBytes()),
      ...tallies.floor.summary(),
    });
    stage.addTiming(layout, {
      subject: "Astrocyte",
      operation: "batch retain",
      callers: 1,
      residentBytes,
      ...tallies.server.summary(),
    });
    if (peer !== undefined) {
      stage.addTiming(layout, {
        subject: "Mem0",
        operation: "add a batch",
        callers: 1,
        residentBytes: await peer.residentBytes(),
        ...tallies.peer.summary(),
      });
    }
  }

  return { runRound, report };
}

/** One batch after another, beside the bare model on the same texts. */
export function measureBatch(stage: Stage): Promise<void> {
  return runInRounds(stage, (target) => prepare(stage, target));
}
