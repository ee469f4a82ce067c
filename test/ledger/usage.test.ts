import { expect, it, onTestFinished } from "vitest";
import { insertRecalls } from "../../src/ledger/usage.js";
import { bankOn } from "../support/bank.js";
import { startTestService } from "../support/service.js";

it("dates each memory by its own last recall, among those that are written together", async () => {
  const service = await startTestService();
  onTestFinished(service.close);
  const bank = bankOn(service);
  const stored = await bank.retainAll(["The kiln is hot", "Oda tends bees"]);
  const [kiln = "", bees = ""] = stored.map(({ memoryId }) => memoryId);

  const usage = await service.providers.ledger.write(async (session) => {
    await insertRecalls(session, bank.bankId, [
      { recallId: "first", at: 1000, memoryIds: [kiln, bees], cue: undefined },
      { recallId: "second", at: 2000, memoryIds: [bees], cue: undefined },
    ]);
    return session.db.selectFrom("memory_usage").selectAll().orderBy("recall_count").execute();
  });

  expect(usage).toMatchObject([
    { memory_id: kiln, recall_count: 1, last_recalled_at: 1000 },
    { memory_id: bees, recall_count: 2, last_recalled_at: 2000 },
  ]);
});
