import { setTimeout as delay } from "node:timers/promises";
import { forEachJob, times } from "../load/loops.js";
import { createTally } from "../load/tally.js";
import { countMemories, recall } from "../server/calls.js";
import {
  type Contestant,
  runInRounds,
  type Stage,
  shareOf,
  type Target,
  warmUpRecall,
} from "./scenario.js";

/** Mem0 is asked one query in so many, since each takes it many times as long. */
const PEER_SAMPLING = 5;
const PEER_WARM_UP = 10;

/** About how long the server's model waits between one caller's recalls, while its caches cool. */
const PAUSE_MS = 8;

async function prepare(stage: Stage, target: Target): Promise<Contestant> {
  const { options, floor } = stage;
  const { layout, channel } = target;
  const peer = await stage.peerFor(layout);
  const floorTally = createTally();
  const pausedTally = createTally();
  const peerTally = createTally();
  const plainTally = createTally();
  const series = [...new Set([1, options.callers])].flatMap((callers) =>
    options.efforts.map((effort) => ({ callers, effort, tally: createTally() })),
  );

  const warmUpQueries = times(options.warmUp, () => target.nextQuestion().query);
  await floor.embedInTurn(warmUpQueries);
  await peer?.search(warmUpQueries.slice(0, PEER_WARM_UP), createTally());
  await warmUpRecall(target, options);

  async function runRound(round: number): Promise<void> {
    const count = shareOf(options.recalls, round, options);
    const blocks = series.map((one) => ({ ...one, questions: times(count, target.nextQuestion) }));
    const queries = blocks
      .filter(({ callers }) => callers === 1)
      .flatMap(({ questions }) => questions.map(({ query }) => query));
    await peer?.search(queries.slice(0, Math.ceil(count / PEER_SAMPLING)), peerTally);
    floorTally.addRound(await floor.embedInTurn(queries));
    for (const query of queries.slice(0, count)) {
      await delay(PAUSE_MS);
      pausedTally.addRound(await floor.embedInTurn([query]));
    }
    await plainTally.during(() =>
      forEachJob(times(count, target.nextBankId), 1, (bankId) =>
        plainTally.call(() => countMemories(channel, bankId)),
      ),
    );
    for (const { callers, effort, tally, questions } of blocks) {
      await tally.during(() =>
        forEachJob(questions, callers, (question) =>
          tally.call(() => recall(channel, question, effort)),
        ),
      );
    }
  }

  async function report(): Promise<void> {
    const floorBytes = await floor.residentBytes();
    stage.addTiming(layout, {
      subject: "bare model",
      operation: "embed a query",
      callers: 1,
      residentBytes: floorBytes,
      ...floorTally.summary(),
    });
    stage.addTiming(layout, {
      subject: "bare model",
      operation: `embed a query after a pause of ${PAUSE_MS} ms`,
      callers: 1,
      residentBytes: floorBytes,
      ...pausedTally.summary(),
    });
    const { totalBytes } = await target.server.resident();
    stage.addTiming(layout, {
      subject: "Astrocyte",
      operation: "GetBank, for the cost of any call",
      callers: 1,
      residentBytes: totalBytes,
      ...plainTally.summary(),
    });
    for (const { callers, effort, tally } of series) {
      stage.addTiming(layout, {
        subject: "Astrocyte",
        operation: `recall ${effort}`,
        callers,
        residentBytes: totalBytes,
        ...tally.summary(),
      });
    }
    if (peer !== undefined) {
      stage.addTiming(layout, {
        subject: "Mem0",
        operation: "search",
        callers: 1,
        residentBytes: await peer.residentBytes(),
        ...peerTally.summary(),
      });
    }
  }

  return { runRound, report };
}

/** Each effort from one caller and from several, beside the bare model on the same queries. */
export function measureRecall(stage: Stage): Promise<void> {
  return runInRounds(stage, (target) => prepare(stage, target));
}
