import { closedLoop } from "../load/loops.js";
import { slope, sum } from "../load/statistics.js";
import { createTally } from "../load/tally.js";
import type { MemorySample } from "../report/results.js";
import { countMemories, forget, giveFeedback, recall, retain } from "../server/calls.js";
import { trackAdditions } from "./additions.js";
import { watchMemory } from "./memory-series.js";
import { type Stage, type Target, warmUpRecall } from "./scenario.js";

const RECALLS_PER_CYCLE = 4;
/** A memory is forgotten once so many newer ones have been retained. */
const KEPT_MEMORIES = 50;
/** Of the soak's length, spent on the same traffic before it. */
const LEAD_IN = 0.05;

function createTallies() {
  return {
    retain: createTally(),
    recall: createTally(),
    feedback: createTally(),
    forget: createTally(),
  };
}

/** `kept` holds the ids of the memories that were added, oldest first. */
async function cycle(
  target: Target,
  tallies: ReturnType<typeof createTallies>,
  kept: string[],
): Promise<void> {
  const { channel } = target;
  const bankId = target.nextBankId();
  for (const turn of target.nextTurns(1)) {
    await tallies.retain.call(async () => kept.push(await retain(channel, bankId, turn)));
  }
  for (let index = 0; index < RECALLS_PER_CYCLE; index++) {
    const question = target.nextQuestion();
    const reply = await tallies.recall.call(() => recall(channel, question));
    if (index === 0 && reply !== undefined) {
      await tallies.feedback.call(() => giveFeedback(channel, bankId, reply));
    }
  }
  if (kept.length > KEPT_MEMORIES) {
    await tallies.forget.call(() => forget(channel, bankId, kept.splice(0, 1)));
  }
}

function bytesPerMinute(samples: readonly MemorySample[]): number | undefined {
  return slope(samples.map(({ seconds, totalBytes }) => [seconds / 60, totalBytes]));
}

/** Mixed traffic at full speed, which forgets as much as it retains. */
export async function measureSoak(stage: Stage): Promise<void> {
  const { options, mainLayout: layout } = stage;
  const { callers, soakSeconds } = options;
  const target = await stage.start(layout);
  const bankId = target.nextBankId();
  const kept: string[] = [];

  async function addState(moment: string): Promise<void> {
    const figures = [
      ["memories", await countMemories(target.channel, bankId), ""],
      ["live heap and buffers", await target.server.liveBytes(), "bytes"],
      ["on disk", sum(Object.values(await target.storage.measure())), "bytes"],
    ] as const;
    for (const [name, value, unit] of figures) {
      stage.addFigure(layout, { name: `${name} ${moment}`, value, unit });
    }
  }

  await warmUpRecall(target, options);
  await closedLoop(callers, soakSeconds * LEAD_IN, () => cycle(target, createTallies(), kept));
  await addState("before");
  const tallies = createTallies();
  const traffic = closedLoop(callers, soakSeconds, () => cycle(target, tallies, kept));
  const [samples] = await Promise.all([
    watchMemory(target.server, soakSeconds),
    ...Object.values(tallies).map((tally) => tally.during(() => traffic)),
  ]);
  await addState("after");

  const residentBytes = samples.at(-1)?.totalBytes;
  for (const [operation, tally] of Object.entries(tallies)) {
    const timing = { operation, callers, residentBytes, ...tally.summary() };
    stage.addTiming(layout, { subject: "Astrocyte", ...timing });
  }
  const parts = { throughout: samples, "in the second half": samples.slice(samples.length / 2) };
  for (const [when, part] of Object.entries(parts)) {
    const name = `slope of resident memory ${when}`;
    stage.addFigure(layout, { name, value: bytesPerMinute(part), unit: "bytes/min" });
  }
  stage.addMemorySeries(layout, samples);

  const additions = trackAdditions(target.channel);
  additions.add(bankId, kept);
  await additions.forgetAll();
}
