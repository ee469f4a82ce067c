import { describe, expect, it } from "vitest";
import { parseConfig } from "../../src/config/schema.js";
import { failureOf } from "../support/failure.js";
import { startEngineTier } from "./engine-site.js";

const bankId = "main";

describe("the engine tier", () => {
  it("reports tensions, and leaves the engine's order as it is", async () => {
    const { client } = await startEngineTier();
    const older = await client.retain({ bankId, content: "Ada lives in Lyon." });
    const newer = await client.retain({ bankId, content: "Ada moved to Ghent." });
    expect(await client.recall({ bankId, query: "Ada lives" })).toMatchObject({
      hits: [{ memoryId: older.memoryId }, { memoryId: newer.memoryId }],
      tensions: [{ newerMemoryId: newer.memoryId, olderMemoryId: older.memoryId }],
    });
  });

  it("refuses the settings of categories, in the file and at run time", async () => {
    const { admin } = await startEngineTier();
    const settings = { classification_threshold: 0.2 };
    const engine = { provider_tier: "engine", provider: "plugin" };
    expect(() => parseConfig({ ...engine, ...settings })).toThrow(/has no effect/);
    expect(() => parseConfig({ ...engine, banks: { main: settings } })).toThrow(/has no effect/);
    expect(await failureOf(admin.createBank({ bankId, settings }))).toMatchObject({
      message: expect.stringContaining("engine tier has no categories"),
    });
  });
});
