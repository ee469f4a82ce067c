import { forEachJob } from "../load/loops.js";
import { createTally, type Tally } from "../load/tally.js";
import { retain } from "../server/calls.js";
import { trackAdditions } from "./additions.js";
import { type Contestant, runInRounds, type Stage, shareOf, type Target } from "./scenario.js";

async function prepare(stage: Stage, target: Target): Promise<Contestant> {
  const { options } = stage;
  const additions = trackAdditions(target.channel);
  const series = [...new Set([1, options.callers])].map((callers) => ({
    callers,
    tally: createTally(),
  }));
  let residentBytes = 0;

  async function retainNew(count: number, callers: number, tally: Tally): Promise<void> {
    const turns = target.nextTurns(count);
    await tally.during(() =>
      forEachJob(turns, callers, async (turn) => {
        const bankId = target.nextBankId();
        const memoryId = await tally.call(() => retain(target.channel, bankId, turn));
        additions.add(bankId, memoryId === undefined ? [] : [memoryId]);
      }),
    );
  }

  await retainNew(Math.max(options.warmUp, target.layout.banks), options.callers, createTally());
  await additions.forgetAll();

  return {
    async runRound(round) {
      // The model's processes may have ended while the other servers had their turns.
      await retainNew(options.callers, options.callers, createTally());
      for (const { callers, tally } of series) {
        await retainNew(shareOf(options.retains, round, options), callers, tally);
      }
      residentBytes = (await target.server.resident()).totalBytes;
      await additions.forgetAll();
    },
    async report() {
      for (const { callers, tally } of series) {
        const timing = { operation: "retain", callers, residentBytes, ...tally.summary() };
        stage.addTiming(target.layout, { subject: "Astrocyte", ...timing });
      }
    },
  };
}

/** One memory a call, from one caller and from several. */
export function measureRetain(stage: Stage): Promise<void> {
  return runInRounds(stage, (target) => prepare(stage, target));
}
