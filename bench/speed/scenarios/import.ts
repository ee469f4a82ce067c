import { AdminService } from "../../../gen/astrocyte/v1/admin_service_pb.js";
import { forEachJob, times } from "../load/loops.js";
import { createTally, type Tally } from "../load/tally.js";
import { QUIET_RECALL, RECALL_DURING_IMPORT } from "../report/ratios.js";
import { prepareBatch, recall } from "../server/calls.js";
import { openChannel } from "../server/channel.js";
import { type Stage, settle, shareOf, warmUpRecall } from "./scenario.js";

const IMPORT_BANK = "import";

/** Recall from one caller, in turns with and without batches pouring into another bank. */
export async function measureImport(stage: Stage): Promise<void> {
  const { options, mainLayout } = stage;
  const target = await stage.start(mainLayout);
  const importChannel = openChannel(target.server.url);
  const tallies = { quiet: createTally(), busy: createTally(), batches: createTally() };
  let readyBatch: (() => Promise<unknown>) | undefined;

  function makeBatch(): () => Promise<unknown> {
    const turns = target.nextTurns(options.batchSize);
    return prepareBatch(importChannel, { bankId: IMPORT_BANK, turns });
  }

  async function sendBatch(tally: Tally): Promise<void> {
    const send = readyBatch ?? makeBatch();
    readyBatch = undefined;
    await tally.during(() => tally.call(send, { items: options.batchSize }));
  }

  async function recallInTurn(count: number, tally: Tally): Promise<void> {
    await forEachJob(times(count, target.nextQuestion), 1, async (question) => {
      // Between recalls, so that none is charged with this process's work on a batch.
      readyBatch ??= makeBatch();
      await tally.during(() => tally.call(() => recall(target.channel, question)));
    });
  }

  async function recallWhileImporting(count: number): Promise<void> {
    let isRecalling = true;
    async function keepImporting(): Promise<void> {
      while (isRecalling) {
        await sendBatch(tallies.batches);
      }
    }
    const recalls = recallInTurn(count, tallies.busy).finally(() => {
      isRecalling = false;
    });
    await Promise.all([recalls, keepImporting()]);
  }

  try {
    await sendBatch(createTally());
    await warmUpRecall(target, options);
    for (let round = 0; round < options.rounds; round++) {
      const count = shareOf(options.importRecalls, round, options);
      await settle();
      await recallInTurn(count, tallies.quiet);
      await recallWhileImporting(count);
    }
    const { totalBytes: residentBytes } = await target.server.resident();
    const operations = {
      [QUIET_RECALL]: tallies.quiet,
      [RECALL_DURING_IMPORT]: tallies.busy,
      "the import's batches": tallies.batches,
    };
    for (const [operation, tally] of Object.entries(operations)) {
      const timing = { operation, callers: 1, residentBytes, ...tally.summary() };
      stage.addTiming(mainLayout, { subject: "Astrocyte", ...timing });
    }
    await target.channel.call(AdminService.method.deleteBank, { bankId: IMPORT_BANK });
  } finally {
    importChannel.close();
  }
}
