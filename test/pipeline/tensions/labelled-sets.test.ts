import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { scoreCategories, scoreTensions } from "../../../bench/labelled-sets.js";
import { parseConfig } from "../../../src/config/schema.js";
import { prepareModel, type ReadyModel } from "../../../src/pipeline/embedding/ready-model.js";
import { mergeLayers } from "../../../src/policy/merge-layers.js";
import { startTestService, type TestService } from "../../support/service.js";

const config = parseConfig({});
let service: TestService;
let model: ReadyModel;

beforeAll(async () => {
  service = await startTestService();
  model = await prepareModel(service.providers.embedder, new AbortController().signal);
});
afterAll(() => service.close());

describe("on the model-labelled sets, with default settings", () => {
  it.each([
    ["tuning", 0.97, 0.95],
    ["held-out", 0.9, 0.75],
  ] as const)("tensions hold their floor on the %s pairs", async (part, precision, recall) => {
    const score = await scoreTensions(model, part, config.tension_threshold);
    expect(score.precision).toBeGreaterThanOrEqual(precision);
    expect(score.recall).toBeGreaterThanOrEqual(recall);
  });

  it("categories hold theirs", async () => {
    expect((await scoreCategories(model, mergeLayers([config]))).all).toBeGreaterThanOrEqual(0.88);
  });
});
