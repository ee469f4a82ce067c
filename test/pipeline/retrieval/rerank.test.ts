import { rmSync } from "node:fs";
import { expect, it, onTestFinished } from "vitest";
import { eventually } from "../../support/eventually.js";
import { makeFolder, startTestService } from "../../support/service.js";
import { writeTinyCrossEncoder } from "../../support/tiny-cross-encoder.js";

const NORTH = "The north pump is repaired by Ben.";
const SOUTH = "The south pump is repaired by Ada.";

it("reorders only a thorough recall, which keeps its order and says so without a model", async () => {
  const folder = makeFolder();
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const { client, logs, close } = await startTestService({
    config: {
      reranker_provider: "local",
      reranker_provider_config: { model_dir: folder },
      recall_arm_timeout_seconds: 60,
    },
  });
  onTestFinished(close);
  await client.batchRetain({ bankId: "b", items: [{ content: NORTH }, { content: SOUTH }] });

  async function recall(effort: string) {
    const query = "Who repairs the north pump?";
    const { hits, degraded } = await client.recall({ bankId: "b", query, effort, readOnly: true });
    return { order: hits.map((hit) => hit.text), degraded };
  }

  await eventually(() => logs.join("")).toMatch(/has no readable tokenizer.json.*not be reranked/);
  expect(await recall("thorough")).toEqual({ order: [NORTH, SOUTH], degraded: ["reranker"] });
  expect(await recall("balanced")).toEqual({ order: [NORTH, SOUTH], degraded: [] });

  writeTinyCrossEncoder(folder, { ada: 12, ben: -12 });
  expect(await recall("thorough")).toEqual({ order: [SOUTH, NORTH], degraded: [] });
  expect(await recall("balanced")).toEqual({ order: [NORTH, SOUTH], degraded: [] });
  expect(await recall("fast")).toEqual({ order: [NORTH, SOUTH], degraded: [] });
});
