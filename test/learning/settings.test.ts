import { rmSync } from "node:fs";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { type Service, startService } from "../../src/app/start-service.js";
import { parseConfig } from "../../src/config/schema.js";
import { createLogger } from "../../src/telemetry/logger.js";
import { DAY_MS } from "../../src/text/calendar.js";
import { modelFolder } from "../support/model.js";
import { connectTo, makeFolder } from "../support/service.js";
import { sceneOf } from "./scene.js";

const folder = makeFolder();
const config = parseConfig({
  deployment: { port: 0 },
  data_dir: folder,
  embedding_provider_config: { model_dir: await modelFolder() },
});
let time = Date.parse("2024-05-15T12:00:00Z");
let service: Service;
let usual: Observed;

type Observed = Awaited<ReturnType<typeof observe>>;

/** Lives one short life with some settings changed, and notes what each stage of it leaves. */
async function observe(changes: object) {
  // Settings are read at each use, which saves starting a model for each key.
  const original = { ...config };
  Object.assign(config, changes);
  const bank = await sceneOf({ client: connectTo(service.url) }, [
    { content: "The kiln fires on Mondays", importance: 0.8 },
    "The kiln must cool before glazing",
    "Clay pots crack in a hot oven",
    "Her violin is out of tune",
  ]);
  time += 3_600_000;
  const { memoryId: lentils } = await bank.retain("Lentils need cumin");
  const [kiln = "", , , violin = ""] = bank.ids;
  const weights = async () => (await bank.get(kiln)).links.map(({ weight }) => weight);
  const made = await weights();
  await bank.teach("kiln", { response: "A kiln is fired once a week" });
  const aligned = await weights();
  await bank.teach("zebras", { helpfulIds: [kiln, violin] });
  await bank.teach("giraffes", { helpfulIds: [violin, lentils] });
  const helped = await weights();
  await bank.teach("kiln", { unhelpfulIds: [bank.ids[1] ?? ""] });
  const weakened = await weights();
  const { hits } = await bank.recall("kiln on Mondays", { readOnly: true, explain: true });
  const signal = (wanted: string) =>
    hits.map(({ explanation }) => explanation?.signals.find(({ name }) => name === wanted)?.value);
  time += 30 * DAY_MS;
  const observed = {
    made,
    aligned,
    helped,
    weakened,
    spread: signal("spread"),
    importance: signal("importance"),
    decayed: await weights(),
    priority: (await bank.get(kiln)).priority,
  };
  Object.assign(config, original);
  return observed;
}

beforeAll(async () => {
  const logger = createLogger({ level: "error", format: "text" });
  service = await startService(config, { logger, now: () => time });
  usual = await observe({});
});
afterAll(async () => {
  await service.close();
  rmSync(folder, { recursive: true });
});

describe("the settings of learning", () => {
  it("give the same life twice when none is changed", async () => {
    expect(await observe({})).toEqual(usual);
  });

  it.each<[string, number, keyof Observed]>([
    ["displacement_threshold", 0.9, "made"],
    ["cross_memory_recent_limit", 1, "made"],
    ["edge_weight_default", 0.9, "made"],
    ["edge_weight_max", 0.5, "helped"],
    ["edge_weight_min", 0.2, "decayed"],
    ["edge_decay_rate", 0.5, "decayed"],
    ["edge_reinforce_amount", 0.3, "helped"],
    ["feedback_strengthen_rate", 0.3, "aligned"],
    ["feedback_weaken_rate", 0.2, "weakened"],
    ["feedback_align_strengthen", 0.99, "aligned"],
    ["recall_seed_top_k", 1, "spread"],
    ["recall_max_depth", 1, "spread"],
    ["recall_bfs_max_branch", 1, "spread"],
    ["recall_bfs_max_paths", 1, "spread"],
    ["recall_max_paths", 1, "spread"],
    ["recency_weight", 0.9, "spread"],
    ["recency_halflife", 60, "spread"],
    ["importance_alpha", 2, "importance"],
    ["importance_beta", 1, "importance"],
  ])("%s at %d changes what is %s", async (key, value, stage) => {
    expect((await observe({ [key]: value }))[stage]).not.toEqual(usual[stage]);
  });

  it("weaken by a response below feedback_align_weaken", async () => {
    const { aligned } = await observe({ feedback_align_strengthen: 1, feedback_align_weaken: 1 });
    expect(aligned[0]).toBeLessThan(usual.made[0] ?? 0);
  });

  it("combine importance with two recalls in either way", async () => {
    const dynamic = await observe({ importance_mode: "dynamic_priority" });
    expect(usual.priority).toBeCloseTo(0.8 + config.importance_beta * Math.log(3), 6);
    expect(dynamic.priority).toBeCloseTo(0.8 + Math.log(3), 6);
    expect(dynamic.importance[0]).toBeGreaterThan(usual.importance[0] ?? 1);
  });

  it.each([
    [{ node_merge_similarity: 0.85 }, /node_merge_similarity has no meaning here.*dedup/],
    [{ edge_weight_min: 0.6 }, /edge_weight_default must be from/],
    [{ feedback_align_weaken: 0.6 }, /feedback_align_weaken must be at most/],
    [{ importance_mode: "dynamic_priority", importance_beta: 1 }, /importance_beta has no effect/],
    [{ provider_tier: "engine", recall_max_depth: 2 }, /recall_max_depth has no effect/],
  ])("refuse %j", (settings, message) => {
    expect(() => parseConfig(settings)).toThrow(message);
  });
});
