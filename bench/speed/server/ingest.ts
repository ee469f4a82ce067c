import { MemoryService } from "../../../gen/astrocyte/v1/memory_service_pb.js";
import { createProgress } from "../../../src/cli/output/progress.js";
import { waitUntilNone } from "../../wait-until.js";
import { type Corpus, turnsOf } from "../corpus/corpus.js";
import { forEachJob, times } from "../load/loops.js";
import { prepareBatch } from "./calls.js";
import type { Channel } from "./channel.js";
import { bankIdOf, describeLayout, type Layout, spanOf } from "./layout.js";

const BATCH_TURNS = 250;
const BANKS_AT_ONCE = 4;

/** Waits until no index is catching up, as one is just after a start on new stores. */
export function waitUntilWhole(channel: Channel): Promise<void> {
  const request = { bankId: bankIdOf(0), query: "Is Ada in Ghent?", readOnly: true };
  return waitUntilNone("The server stayed degraded", async () => {
    const { degraded } = await channel.call(MemoryService.method.recall, request);
    return degraded;
  });
}

/** Fills the banks through the API. It stops at any item that is not stored and indexed. */
export async function ingest(channel: Channel, corpus: Corpus, layout: Layout): Promise<void> {
  const progress = createProgress();
  let stored = 0;

  async function fillBank(bank: number): Promise<void> {
    const { start, count } = spanOf(layout, bank);
    for (let offset = 0; offset < count; offset += BATCH_TURNS) {
      const span = { start: start + offset, count: Math.min(BATCH_TURNS, count - offset) };
      await prepareBatch(channel, { bankId: bankIdOf(bank), turns: turnsOf(corpus, span) })();
      stored += span.count;
      progress.update(`Retaining ${describeLayout(layout)}`, stored, layout.banks * layout.size);
    }
  }

  const banks = times(layout.banks, (bank) => bank);
  await forEachJob(banks, BANKS_AT_ONCE, fillBank).finally(() => progress.clear());
}
