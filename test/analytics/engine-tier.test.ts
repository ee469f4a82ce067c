import { expect, it } from "vitest";
import { startEngineTier } from "../engine/engine-site.js";
import { outcomeOf } from "../support/policy.js";

const bankId = "main";

it("measures and pauses a bank in the engine tier too", async () => {
  const analytics = { noisy_agent: { action: "pause", sample_size: 10 } };
  const { client, admin } = await startEngineTier({}, { analytics });
  const retain = () => client.retain({ bankId, content: "Ada lives in Lyon." });
  for (let count = 0; count < 10; count++) {
    await retain();
  }
  await client.recall({ bankId, query: "Ada lives" });
  expect((await admin.getBankHealth({ bankId, fresh: true })).health).toMatchObject({
    metrics: { memoryCount: 1, dedupRate: 0.9, recallHitRate: 1, staleness: 0 },
    noisyAgent: { action: "pause" },
  });
  expect((await admin.getUtilizationReport({ bankId })).report?.topRecalled).toMatchObject([
    { text: "Ada lives in Lyon.", recallCount: 1 },
  ]);
  expect(await outcomeOf(retain())).toBe("BANK_PAUSED");
});
