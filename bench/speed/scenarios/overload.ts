import { closedLoop, openLoop, times } from "../load/loops.js";
import { percentile, sum } from "../load/statistics.js";
import { countFailures, createTally, type Summary } from "../load/tally.js";
import { recall } from "../server/calls.js";
import { type Channel, openChannel, REFUSED } from "../server/channel.js";
import { openProbes } from "../server/probes.js";
import { type Stage, settle, type Target, warmUpRecall } from "./scenario.js";

const OVERLOAD_FACTOR = 2;
/** The capacity is the best rate of these multiples of `--callers`. */
const CALLER_MULTIPLES = [1, 4];
/** Several, so that no limit on one connection's streams queues calls in the client. */
const CONNECTIONS = 8;
/** What a patient caller would wait. */
const DEADLINE_MS = 10_000;
const PROBES_PER_SECOND = 4;
/** The phases before and after are this much of the overload's length. */
const SHORT_PHASE = 1 / 3;

interface Overload {
  readonly recalls: Summary;
  readonly probes: ReadonlyMap<string, Summary>;
  /** How long after it was due each call was sent. */
  readonly latenessMs: readonly number[];
}

async function recallFlatOut(target: Target, callers: number, seconds: number): Promise<Summary> {
  const tally = createTally();
  await tally.during(() =>
    closedLoop(callers, seconds, () => {
      const question = target.nextQuestion();
      return tally.call(() => recall(target.channel, question));
    }),
  );
  return tally.summary();
}

async function overload(target: Target, perSecond: number, seconds: number): Promise<Overload> {
  const questions = times(Math.ceil(perSecond * seconds), target.nextQuestion);
  const channels = times(CONNECTIONS, () => openChannel(target.server.url, DEADLINE_MS));
  const probes = openProbes(target.server.url);
  const recalls = createTally();
  const probeSummaries = new Map<string, Summary>();
  const latenessMs: number[] = [];

  function offer(dueAt: number): Promise<unknown> {
    const channel: Channel = channels[latenessMs.length % CONNECTIONS] ?? target.channel;
    const question = questions.pop() ?? target.nextQuestion();
    latenessMs.push(performance.now() - dueAt);
    return recalls.call(() => recall(channel, question), { dueAt });
  }

  async function keepProbing([name, check]: [string, () => Promise<void>]): Promise<void> {
    const tally = createTally();
    await openLoop(PROBES_PER_SECOND, seconds, (dueAt) => tally.call(check, { dueAt }));
    probeSummaries.set(name, tally.summary());
  }

  try {
    await Promise.all(Object.values(probes.checks).map((check) => check()));
    await Promise.all([
      recalls.during(() => openLoop(perSecond, seconds, offer)),
      ...Object.entries(probes.checks).map(keepProbing),
    ]);
    return { recalls: recalls.summary(), probes: probeSummaries, latenessMs };
  } finally {
    for (const connection of [...channels, probes]) {
      connection.close();
    }
  }
}

/** Finds how many recalls a second the server can answer, offers twice that, and then stops. */
export async function measureOverload(stage: Stage): Promise<void> {
  const { options, mainLayout: layout } = stage;
  const target = await stage.start(layout);
  const shortSeconds = options.overloadSeconds * SHORT_PHASE;

  async function add(operation: string, summary: Summary, callers?: number): Promise<void> {
    const { totalBytes: residentBytes } = await target.server.resident();
    const timing = { operation, callers, residentBytes, ...summary };
    stage.addTiming(layout, { subject: "Astrocyte", ...timing });
  }

  await warmUpRecall(target, options);
  await add("recall before", await recallFlatOut(target, 1, shortSeconds), 1);
  let capacity = 0;
  for (const callers of CALLER_MULTIPLES.map((multiple) => multiple * options.callers)) {
    const summary = await recallFlatOut(target, callers, shortSeconds);
    capacity = Math.max(capacity, summary.perSecond ?? 0);
    await add("recall at capacity", summary, callers);
  }
  await settle();

  const offered = OVERLOAD_FACTOR * capacity;
  const { recalls, probes, latenessMs } = await overload(target, offered, options.overloadSeconds);
  const afterwards = await recallFlatOut(target, 1, shortSeconds);
  await add("recall at twice the capacity", recalls);
  for (const [name, summary] of probes) {
    stage.addTiming(layout, { subject: "Astrocyte", operation: `${name} meanwhile`, ...summary });
  }
  await add("recall straight afterwards", afterwards, 1);

  const refusals = Object.entries(recalls.failures).filter(([cause]) => cause.startsWith(REFUSED));
  const refused = sum(refusals.map(([, count]) => count));
  const percentOfCalls = (count: number): number => (100 * count) / latenessMs.length;
  const figures = [
    ["capacity", capacity, "/s"],
    ["offered", offered, "/s"],
    ["goodput", recalls.perSecond, "/s"],
    ["served", percentOfCalls(recalls.calls), "%"],
    [REFUSED, percentOfCalls(refused), "%"],
    ["failed otherwise", percentOfCalls(countFailures(recalls) - refused), "%"],
    ["p99 of the client's own lateness", percentile(latenessMs, 99), "ms"],
  ] as const;
  for (const [name, value, unit] of figures) {
    stage.addFigure(layout, { name, value, unit });
  }
}
